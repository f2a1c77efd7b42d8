#include "lockstep/replay.hpp"

#include <fmt/format.h>

#include "report/wording.hpp"
#include "search/order_search.hpp"

namespace lockstep::detail {

std::string plain_guard_message(std::string_view step, std::string_view rule, const Value& state) {
  return fmt::format("{} is allowed only if {}{}", step_on_one_line(step), rule,
                     state.is_none() ? "" : "; the state is " + describe(state));
}

std::string plain_claim_message(std::string_view field, const Claim& claim, const Value& expected) {
  return fmt::format("the implementation reports that {}{} is {}, but the model has {}", field,
                     claim.key ? " of " + describe(*claim.key) : "", describe(claim.value),
                     describe(expected));
}

ReplayBase::ReplayBase(Schema schema, ModelOptions options)
    : binder_(std::move(schema)), options_(std::move(options)) {}

ReplayBase::~ReplayBase() = default;

void ReplayBase::add_call(StepPool& pool, StepPool::Id step, Origin origin) {
  const Json* call = binder_.call_time();
  const Json* returned = binder_.return_time();
  if (call == nullptr) {
    throw BadInput(returned != nullptr ? R"(the event has "return" but lacks "call")"
                                       : R"(the event lacks "call", which the earlier events have)");
  }
  if (steps_ > 0) throw BadInput(R"(the event has "call", which the earlier events lack)");
  if (!search_) search_ = std::make_unique<search::OrderSearch>(pool, options_);
  search_->add(step, origin, decode_unsigned(*call, "call"),
               returned == nullptr ? std::nullopt : std::optional(decode_unsigned(*returned, "return")));
}

void ReplayBase::finish(bool whole) {
  if (search_) search_->finish(whole);
}

void ReplayBase::summarize(Report& report) const {
  report.steps = steps_;
  report.state_checks = state_checks_;
  if (search_) search_->summarize(report);
  const auto& actions = binder_.schema().actions;
  for (std::size_t action = 0; action < actions.size(); ++action) {
    if (binder_.counts()[action] == 0) report.unused_actions.push_back(actions[action].name);
  }
  for (const Warning& warning : binder_.warnings()) {
    report.warnings.push_back(report.place(warning.origin) + ": " + warning.message);
  }
}

}  // namespace lockstep::detail
