#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "lockstep/ingest/pointer.hpp"
#include "lockstep/mapping/field.hpp"
#include "lockstep/mapping/held_steps.hpp"
#include "lockstep/mapping/step_builder.hpp"

namespace lockstep {

/// A mapping with a handler for each name of event. Derive from it, keep what must be remembered in
/// members, and call `on` and `stutter` in the constructor. An event with no handler is an error, and the
/// report counts how often each one ran. lockstep/mapping/typed_mapping.hpp adds a model's own action types.
class EventMapping : public Mapping {
 public:
  void map(const Event& event, StepSink& steps) override;
  [[nodiscard]] MappingSummary summary() const override;

 protected:
  using Handler = std::function<void(const Field& event)>;

  /// `name_pointer` is a JSON Pointer to an event's name.
  explicit EventMapping(std::string name_pointer = "/event");

  /// Every handler of a name runs, in the order of these calls.
  void on(std::string_view name, Handler handler);
  /// Events of this name are no step of the model.
  void stutter(std::string_view name);

  // For handlers.

  /// Begins a step; `emit` hands it to the model, as made by the event that is being handled.
  StepBuilder& step(std::string_view action) { return builder_.start(action); }
  void emit(StepBuilder& built) { steps_->take(built.from(origin_)); }
  [[nodiscard]] Origin origin() const { return origin_; }
  [[nodiscard]] StepSink& steps() const { return *steps_; }

 private:
  struct Rule {
    std::string name;
    std::vector<Handler> handlers;
    std::uint64_t matched = 0;
  };
  Rule& rule_named(std::string_view name);
  Rule& rule_for(const Event& event);

  std::string name_pointer_;
  Pointer name_;
  std::vector<Rule> rules_;
  std::unordered_map<Name, std::size_t> index_;
  StepBuilder builder_;
  StepSink* steps_ = nullptr;
  Origin origin_;
};

/// The catalog's entry for a mapping type that is constructed without arguments.
template <class UserMapping>
MappingEntry mapping_entry(std::string name, std::string summary, std::string model) {
  return {std::move(name), std::move(summary), std::move(model),
          [](const Schema&) -> std::unique_ptr<Mapping> { return std::make_unique<UserMapping>(); }};
}

}  // namespace lockstep
