#include "execution.hpp"

#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>

namespace lockstep::history {
namespace {

/// The sources that need no choice, or that are assumed; the likeliest for the rest, if `choose`.
Indices choose_sources(const Sources& sources, const Assumptions& assumptions, bool choose) {
  Indices source = sources.likeliest();
  if (!choose) {
    for (const Index read : sources.ambiguous()) source[read] = none;
  }
  for (const auto& [read, version] : assumptions.sources) source[read] = version;
  return source;
}

/// In the order of lines: those that say so, and each unknown one whose write was seen.
Indices committed_transactions(const Execution& execution) {
  const History& history = execution.history;
  std::vector<bool> seen(history.txns.size());
  if (history.has_unknowns) {
    for (const Index version : execution.source) {
      if (is_write(version)) seen[execution.writer(version)] = true;
    }
    for (const Index txn : execution.problem.lists.observed()) seen[txn] = true;
    for (const Index txn : below(execution.views == Views::given ? history.txns.size() : 0)) {
      for (const Index member : execution.given_view(txn)) {
        if (member != none) seen[member] = true;
      }
    }
  }
  Indices committed;
  committed.reserve(history.txns.size());
  for (const Index t : below(history.txns.size())) {
    const Transaction& txn = history.txns[t];
    const bool counts = txn.outcome == Outcome::unknown && seen[t] && !txn.writes.empty();
    if (counts && history.has_read_ts && !txn.has_commit_ts) {
      throw Undecided(describe(history.names[t]) + " has an unknown outcome and its write was read, so it " +
                          "committed, but it has no \"commit_ts\" to place it by; log that timestamp",
                      txn.origin);
    }
    if (counts || txn.outcome == Outcome::committed) committed.push_back(t);
  }
  return committed;
}

void link_sessions(Execution& execution, const Indices& committed) {
  execution.previous.assign(execution.history.txns.size(), none);
  Indices last(execution.history.clients.size(), none);
  for (const Index t : committed) {
    if (execution.client(t) != none) execution.previous[t] = std::exchange(last[execution.client(t)], t);
  }
}

// A given view decides among equal values: only its newest version of the key can be right.
void read_from_views(Execution& execution) {
  const History& history = execution.history;
  const Sources& sources = execution.problem.sources();
  for (const Index r : sources.ambiguous()) {
    const Access& read = history.reads[r];
    if (execution.source[r] != none) continue;
    Index newest = initial_version;
    for (const Index member : execution.given_view(read.txn)) {
      if (member == none || execution.position[member] >= execution.position[read.txn]) continue;
      const Index write = history.find_write(member, read.key);
      if (write != none && execution.precedes(newest, write)) newest = write;
    }
    const Token value = is_write(newest) ? history.writes[newest].value : history.initial;
    execution.source[r] = value == read.value ? newest : sources.likeliest()[r];
  }
}

}  // namespace

Execution::Execution(const Problem& problem, const Model& model, const Assumptions& assumptions)
    : problem(problem), history(problem.history), model(model) {
  const bool whole = problem.conditions.whole;
  timed_order = history.has_read_ts && model.family != Model::Family::read_committed;
  is_assumed = !assumptions.sources.empty() || !assumptions.orders.empty();
  if (timed_order) views = Views::timed;
  if (history.has_views && model.family == Model::Family::store) views = Views::given;

  const bool choose = views == Views::inferred && !assumptions.only_certain;
  const bool needs_values = views != Views::timed || history.has_unknowns || !whole;
  if (needs_values) source = choose_sources(problem.sources(), assumptions, choose);
  const Indices committed = committed_transactions(*this);
  link_sessions(*this, committed);
  position.assign(history.txns.size(), none);
  if (timed_order) {
    order_by_timestamps(*this, committed);
  } else {
    order_by_lines(*this, committed, assumptions);
  }
  problem.conditions.patience.poll();

  known_only = guessed && assumptions.only_certain;
  if (views == Views::timed) read_from_snapshots(*this);
  if (views == Views::given && !known_only) read_from_views(*this);
  const bool open_reads =
      views == Views::inferred && problem.sources().ambiguous().size() > assumptions.sources.size();
  chosen = open_reads && choose;
  relaxed =
      known_only || (open_reads && !choose) ||
      (!whole && (history.has_commit_ts || std::find(source.begin(), source.end(), none) != source.end()));
}

void link_versions(Execution& execution) {
  const History& history = execution.history;
  execution.before.assign(history.writes.size(), none);
  execution.after.assign(history.writes.size(), none);
  execution.first.assign(history.keys.size(), none);
  Indices newest(history.keys.size(), initial_version);
  for (const Index t : execution.order) {
    for (const Index write : history.txns[t].writes) {
      const Index key = history.writes[write].key;
      const Index earlier = std::exchange(newest[key], write);
      execution.before[write] = earlier;
      (is_write(earlier) ? execution.after[earlier] : execution.first[key]) = write;
    }
  }
}

bool Execution::precedes(Index version, Index write) const {
  if (known_only) return is_known_to_precede(version, write);
  return version == initial_version || position_of_write(version) < position_of_write(write);
}

bool Execution::is_known_to_precede(Index version, Index write) const {
  if (version == initial_version) return true;
  const Index floor = position_of_write(version);
  if (floor >= position_of_write(write)) return false;
  if (!guessed) return true;
  Indices open{write};
  boost::unordered_flat_set<Index> seen;
  while (!open.empty()) {
    const Index at = open.back();
    open.pop_back();
    if (at == version || (firm[at] && firm[version])) return true;
    for (const Index parent : known.into(at)) {
      if (position_of_write(parent) >= floor && seen.insert(parent).second) open.push_back(parent);
    }
  }
  return false;
}

std::span<const Index> Execution::given_view(Index t) const {
  if (t >= history.views.size()) return {};
  return std::span(problem.view_members()).subspan(history.views[t].first, history.views[t].size());
}

bool Execution::sees_own_writes(Index t) const {
  return model.family == Model::Family::store && (model.test().keeps_own_writes() || txn(t).keeps_session);
}

}  // namespace lockstep::history
