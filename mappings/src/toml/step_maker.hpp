#pragma once

#include <vector>

#include "toml/bound_rule.hpp"

namespace lockstep::mappings {

/// Fills in the step of a rule that has matched, and remembers which pointers ever found something.
class StepMaker {
 public:
  explicit StepMaker(const RuleFile& file) : file_(file), paths_(file.path_count) {}

  /// Valid until the next call. Throws BadInput.
  Step make(const BoundRule& bound, const Event& event, const Json& element);

  /// A pointer of the source that was followed and has never found anything; null if there is none.
  [[nodiscard]] const Source* never_found(const Source& source) const;

 private:
  enum class Luck : std::uint8_t { untried, missed, found };

  const BoundRule::Action& action_of(const BoundRule& bound, const Source& source);
  bool evaluate(const Source& source, Json& out);
  bool evaluate_list(const Source& source, Json& out);
  Json converted(const Source& source, const Json& value);
  [[nodiscard]] const Json& looked_up(const Source& source, const Json& value) const;
  [[nodiscard]] std::string missing_path(const Source& source) const;
  [[noreturn]] void refuse(const Source& source, const std::string& cause) const;

  const RuleFile& file_;
  std::vector<Luck> paths_;
  const Event* event_ = nullptr;
  const Json* element_ = nullptr;
  detail::Arena arena_;
};

}  // namespace lockstep::mappings
