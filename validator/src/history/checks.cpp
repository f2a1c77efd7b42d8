#include "checks.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lockstep::history {
namespace {

bool holds_reported_value(const Execution& execution, const Reported& reported, Index version) {
  const bool is_empty_list = execution.history.is_list(reported.key) && version == initial_version;
  return (is_empty_list && reported.value.is_none()) ||
         Narrator(execution).value(reported.key, version) == reported.value;
}

Failure explain_state(const Execution& execution, const Reported& reported, Index newest) {
  const Narrator narrator(execution);
  Failure failure = narrator.fail(
      reported.txn, clause::latest,
      fmt::format("after {} the newest version is {}, but {} was reported", narrator.name(reported.txn),
                  narrator.version(reported.key, newest), describe(reported.value)));
  failure.violation.obligation = Obligation::update;
  failure.violation.expected = narrator.value(reported.key, newest);
  failure.violation.actual = reported.value;
  if (!is_write(newest)) return failure;
  narrator.cite(failure, execution.writer(newest), "wrote the newest version");
  if (execution.writer(newest) != reported.txn)
    narrator.hint_at_line_order(failure, execution.before[newest], newest);
  return failure;
}

std::optional<Failure> check_reported_state(const Execution& execution, Index limit) {
  const History& history = execution.history;
  if (history.reported.empty()) return std::nullopt;
  Indices newest(history.keys.size(), initial_version);
  for (const Index p : below(limit)) {
    const Index t = execution.order[p];
    for (const Index write : history.txns[t].writes) newest[history.writes[write].key] = write;
    auto entry = std::partition_point(history.reported.begin(), history.reported.end(),
                                      [&](const Reported& reported) { return reported.txn < t; });
    for (; entry != history.reported.end() && entry->txn == t; ++entry) {
      const Index version = newest[entry->key];
      const bool is_own_value =
          is_write(version) && execution.writer(version) == t && !history.is_list(entry->key);
      if (execution.relaxed && !is_own_value) continue;
      if (!holds_reported_value(execution, *entry, version)) return explain_state(execution, *entry, version);
    }
  }
  return std::nullopt;
}

std::optional<Failure> check_views(const Execution& execution, Index limit) {
  if (execution.model.family == Model::Family::read_committed) return std::nullopt;
  if (execution.views == Views::inferred) return check_inferred_views(execution, limit);
  if (execution.views == Views::given) return check_given_views(execution, limit);
  if (execution.model.family == Model::Family::axioms) return check_timed_axioms(execution, limit);
  return check_timed_views(execution, limit);
}

}  // namespace

std::optional<Failure> first_failure(const Execution& execution) {
  Earliest earliest(execution.size());
  if (!execution.deadlock.empty()) earliest.consider(explain_deadlock(execution));
  earliest.consider(check_transactions(execution));
  earliest.consider(check_rewrites(execution, earliest.limit()));
  earliest.consider(check_views(execution, earliest.limit()));
  earliest.consider(check_reported_state(execution, earliest.limit()));
  std::optional<Failure> failure = earliest.take();
  return failure || !execution.model.real_time() ? std::move(failure) : check_real_time(execution);
}

}  // namespace lockstep::history
