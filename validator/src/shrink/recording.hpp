#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "lockstep/check.hpp"

namespace lockstep::shrinking {

/// The name under which events are checked while shrinking. An event's line is its index plus one,
/// because physical lines can be shared.
inline constexpr std::string_view numbered_file = "\x01";

/// A whole trace in memory, with its check, and with what each event was to the model.
class Recording {
 public:
  struct Facts {
    std::uint32_t txn = 0;  ///< a hash of its step's transaction; 0 if it made no step or that has none
    bool stepped = false;
    bool begins = false;
    bool writes = false;
    bool ends = false;
  };

  Recording(const Catalog& catalog, const CheckOptions& options, const std::vector<std::string>& paths);

  [[nodiscard]] std::size_t size() const { return events_.size(); }
  [[nodiscard]] std::string_view text(std::size_t event) const;
  [[nodiscard]] const Facts& facts(std::size_t event) const { return events_[event].facts; }
  /// `file:line`, as in the trace itself.
  [[nodiscard]] std::string place(std::size_t event) const;

  /// Its violation's lines are those of `numbered_file`; its messages name true places.
  [[nodiscard]] const Report& report() const { return report_; }

 private:
  class Source;
  struct Recorded {
    std::uint32_t block;
    std::uint32_t offset;
    std::uint32_t size;
    Facts facts;
    Origin origin;
  };

  void record(const Event& event);
  void note(const Step& step);
  [[nodiscard]] std::string with_true_places(std::string message) const;

  std::vector<std::string> names_;
  std::vector<std::string> blocks_;
  std::vector<Recorded> events_;
  Report report_;
};

}  // namespace lockstep::shrinking
