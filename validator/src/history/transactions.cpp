#include <fmt/core.h>

#include <algorithm>

#include "checks.hpp"

namespace lockstep::history {
namespace {

std::optional<Failure> check_timestamps(const Execution& execution, Index t) {
  if (!execution.timed_order || execution.model.family != Model::Family::store) return std::nullopt;
  const Narrator narrator(execution);
  const Transaction& txn = execution.txn(t);
  if (execution.is_update(t) && txn.has_read_ts && txn.commit_ts < txn.read_ts) {
    return narrator.fail(t, clause::replay_order,
                         fmt::format("{} has commit_ts {}, below its read_ts {}", narrator.name(t),
                                     describe(txn.commit_ts), describe(txn.read_ts)));
  }
  const Index earlier = execution.previous[t];
  if (earlier == none || execution.position[earlier] < execution.position[t]) return std::nullopt;
  // A read-only transaction may stand where it does because of one before it.
  Index cause = earlier;
  while (!execution.is_update(cause) && execution.txn(cause).read_ts < txn.commit_ts)
    cause = execution.previous[cause];
  const bool is_update = execution.is_update(cause);
  Failure failure = narrator.fail(
      t, clause::replay_order,
      fmt::format("{} has commit_ts {}, which puts it before {} with {} {}, though client {} ran it later",
                  narrator.name(t), describe(txn.commit_ts), narrator.name(cause),
                  is_update ? "commit_ts" : "read_ts",
                  describe(is_update ? execution.txn(cause).commit_ts : execution.txn(cause).read_ts),
                  narrator.client(t)));
  narrator.add_edges(failure, {{Edge::Kind::so, cause, t}});
  return failure;
}

Failure explain_misread(const Execution& execution, const Misread& misread) {
  const Narrator narrator(execution);
  const History& history = execution.history;
  const Access& read = misread.read;
  const bool is_list = history.is_list(read.key);
  const Value written = history.value(read.key, misread.written);
  Failure failure =
      narrator.fail(read.txn, clause::read_own,
                    is_list ? fmt::format("{} read {}, which does not end with its own appends, up to {}",
                                          narrator.name(read.txn), narrator.access(read), describe(written))
                            : fmt::format("{} read {} after it wrote {} there itself",
                                          narrator.name(read.txn), narrator.access(read), describe(written)),
                    "own write unseen");
  if (!is_list) failure.violation.expected = written;
  failure.violation.actual = history.value(read.key, read.value);
  return failure;
}

std::optional<Failure> check_rereads(const Execution& execution, Index t) {
  const History& history = execution.history;
  for (const Index r : Range{execution.reads(t).last, execution.txn(t).rereads_end}) {
    const Access& again = history.reads[r];
    const Access& first = history.reads[history.find_read(t, again.key)];
    const Lists& lists = execution.problem.lists;
    // An empty list may be written as null or as [].
    if (history.is_list(again.key) && lists.version_of(again) == initial_version &&
        lists.version_of(first) == initial_version) {
      continue;
    }
    const Narrator narrator(execution);
    Failure failure =
        narrator.fail(t, clause::read_own,
                      fmt::format("{} read {} and then {}, with no write of its own between them",
                                  narrator.name(t), narrator.access(first), narrator.access(again)),
                      "non-repeatable read");
    failure.violation.expected = history.value(first.key, first.value);
    failure.violation.actual = history.value(again.key, again.value);
    if (execution.views != Views::timed && is_write(execution.source[r])) {
      narrator.cite(failure, execution.writer(execution.source[r]), "wrote the value of the second read");
    }
    return failure;
  }
  return std::nullopt;
}

/// The entry whose transaction is replayed first, or null.
template <class Entry>
const Entry* first_replayed(const Execution& execution, const std::vector<Entry>& entries) {
  const auto first = std::min_element(entries.begin(), entries.end(), [&](const Entry& a, const Entry& b) {
    return execution.position[a.read.txn] < execution.position[b.read.txn];
  });
  return first == entries.end() ? nullptr : &*first;
}

}  // namespace

std::optional<Failure> check_transactions(const Execution& execution) {
  const Misread* misread = first_replayed(execution, execution.history.misreads);
  const Lists::FlawedRead* flawed = first_replayed(execution, execution.problem.lists.flawed_reads());
  for (const Index t : execution.order) {
    if (auto failure = check_timestamps(execution, t)) return failure;
    if (misread != nullptr && misread->read.txn == t) return explain_misread(execution, *misread);
    if (auto failure = check_rereads(execution, t)) return failure;
    if (flawed != nullptr && flawed->read.txn == t) return explain_flawed_list(execution, *flawed);
    for (const Index read : execution.reads(t)) {
      if (execution.source[read] == missing_version) return explain_missing_version(execution, read);
    }
  }
  return std::nullopt;
}

Failure explain_deadlock(const Execution& execution) {
  const Narrator narrator(execution);
  const std::vector<Edge>& cycle = execution.deadlock;
  const std::string reasons =
      cycle.size() == 2
          ? narrator.why(cycle.front()) + ", and " + narrator.why(cycle.back())
          : fmt::format("{}, on a cycle of {} transactions", narrator.why(cycle.back()), cycle.size());
  Failure failure =
      narrator.fail(cycle.front().from, clause::replay_order,
                    fmt::format("{} and {} must each commit before the other: {}",
                                narrator.name(cycle.front().from), narrator.name(cycle.back().from), reasons),
                    name_anomaly(execution, cycle));
  narrator.add_edges(failure, cycle);
  return failure;
}

std::optional<Failure> check_rewrites(const Execution& execution, Index limit) {
  if (!execution.known_only || execution.model.test().holds == kvs::Holds::nothing) return std::nullopt;
  const History& history = execution.history;
  Indices rewrite(history.writes.size() + history.keys.size(), none);
  for (const Index p : below(limit)) {
    const Index t = execution.order[p];
    for (const Index read : execution.reads(t)) {
      const Index key = history.reads[read].key;
      const Index version = execution.source[read];
      const Index write = history.find_write(t, key);
      if (version == none || write == none) continue;
      const Index rival =
          std::exchange(rewrite[is_write(version) ? version : history.writes.size() + key], write);
      if (rival == none) continue;
      const Index s = execution.writer(rival);
      const Edge forward = execution.precedes(rival, write) ? Edge{Edge::Kind::ww, s, t, key, rival, write}
                                                            : Edge{Edge::Kind::rw, s, t, key, version, write};
      Failure failure =
          explain_overwritten_read(execution, {forward, {Edge::Kind::rw, t, s, key, version, rival}});
      const Narrator narrator(execution);
      failure.violation.message =
          fmt::format("{} and {} both read {} and wrote {}, so one update is lost in either order",
                      narrator.name(s), narrator.name(t), narrator.version(key, version), narrator.key(key));
      return failure;
    }
  }
  return std::nullopt;
}

}  // namespace lockstep::history
