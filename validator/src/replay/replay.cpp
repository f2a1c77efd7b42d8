#include "lockstep/replay.hpp"

#include <fmt/format.h>

#include "report/wording.hpp"

namespace lockstep::detail {

std::string plain_guard_message(std::string_view step, std::string_view rule, const Value& state) {
  return fmt::format("{} is allowed only if {}{}", step_on_one_line(step), rule,
                     state.is_none() ? "" : "; the state is " + describe(state));
}

std::string plain_claim_message(std::string_view field, const Claim& claim, const Value& expected) {
  return fmt::format("the implementation reports that {}{} is {}, but the model has {}", field,
                     claim.key ? " of " + describe(*claim.key) : "", describe(claim.value), describe(expected));
}

void ReplayBase::finish(bool /*whole*/) {}

void ReplayBase::summarize(Report& report) const {
  report.steps = steps_;
  report.state_checks = state_checks_;
  const auto& actions = binder_.schema().actions;
  for (std::size_t action = 0; action < actions.size(); ++action) {
    if (binder_.counts()[action] == 0) report.unused_actions.push_back(actions[action].name);
  }
  for (const Warning& warning : binder_.warnings()) {
    report.warnings.push_back(report.place(warning.origin) + ": " + warning.message);
  }
}

}  // namespace lockstep::detail
