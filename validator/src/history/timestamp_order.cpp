#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>

#include "execution.hpp"

namespace lockstep::history {
namespace {

/// A place in the order of replay.
struct Stamp {
  Timestamp ts;
  bool after_updates;
  Index txn;
  friend auto operator<=>(const Stamp&, const Stamp&) = default;
};

void find_horizons(Execution& execution, const Indices& committed) {
  Array<Timestamp> commit_times;
  Indices horizons{0};  // by the number of updates that are seen
  Indices updates_before(execution.size());
  commit_times.reserve(execution.size());
  horizons.reserve(execution.size() + 1);
  for (const Index p : below(execution.size())) {
    updates_before[p] = static_cast<Index>(commit_times.size());
    if (!execution.is_update(execution.order[p])) continue;
    commit_times.push_back(execution.txn(execution.order[p]).commit_ts);
    horizons.push_back(p + 1);
  }
  const bool is_store = execution.model.family == Model::Family::store;
  std::vector<std::size_t> most_seen(execution.history.clients.size());
  execution.horizon.assign(execution.history.txns.size(), 0);
  for (const Index t : committed) {
    const Transaction& txn = execution.txn(t);
    const std::size_t replayed = updates_before[execution.position[t]];
    std::size_t seen = replayed;
    if (txn.has_read_ts) {
      // Most snapshots are recent, so the search widens from the transaction's own place.
      std::size_t reach = 16;
      while (reach < replayed && commit_times[replayed - reach] > txn.read_ts) reach *= 4;
      const Timestamp* last = commit_times.data() + replayed;
      seen = std::upper_bound(last - std::min(reach, replayed), last, txn.read_ts) - commit_times.data();
    }
    if (const Index client = execution.client(t); is_store && client != none) {
      most_seen[client] = std::max(most_seen[client], seen);
      if (execution.model.test().keeps_view() || txn.keeps_session)
        seen = std::min(most_seen[client], replayed);
    }
    execution.horizon[t] = horizons[seen];
  }
}

void read_at_horizons(Execution& execution, Indices& source) {
  const History& history = execution.history;
  const Graph waiting(execution.size(), [&](Graph::Builder& builder) {
    for (const Index t : execution.order) builder.add(t, execution.horizon[t]);
  });
  Indices newest(history.keys.size(), initial_version);
  for (const Index p : below(execution.size())) {
    for (const Index t : waiting.into(p)) {
      for (const Index read : history.txns[t].reads) source[read] = newest[history.reads[read].key];
    }
    for (const Index write : history.txns[execution.order[p]].writes)
      newest[history.writes[write].key] = write;
  }
}

// Only a write that some later snapshot of its client lacks is remembered.
void read_own_writes(Execution& execution, Indices& source) {
  const History& history = execution.history;
  std::vector<bool> outruns(execution.size());
  Indices least_horizon(history.clients.size(), none);
  for (Index p = execution.size(); p-- > 0;) {
    const Index t = execution.order[p];
    if (execution.client(t) == none) continue;
    Index& least = least_horizon[execution.client(t)];
    outruns[p] = p >= least;
    if (execution.sees_own_writes(t)) least = std::min(least, execution.horizon[t]);
  }
  boost::unordered_flat_map<std::pair<Index, Index>, Index> own;
  for (const Index p : below(execution.size())) {
    const Index t = execution.order[p];
    const Index client = execution.client(t);
    for (const Index read : !own.empty() && execution.sees_own_writes(t) ? history.txns[t].reads : Range()) {
      const auto found = own.find({client, history.reads[read].key});
      if (found != own.end() && execution.position_of_write(found->second) >= execution.horizon[t]) {
        source[read] = found->second;
      }
    }
    for (const Index write : outruns[p] ? history.txns[t].writes : Range())
      own[{client, history.writes[write].key}] = write;
  }
}

/// By write: whether the lists that were read put it, and all before it, where the timestamps do.
std::vector<bool> agreement_with_lists(const Execution& execution) {
  const History& history = execution.history;
  std::vector<bool> agrees(history.appends.empty() ? 0 : history.writes.size());
  for (const Index key : below(history.keys.size())) {
    if (!history.is_list(key)) continue;
    Index earlier = initial_version;
    for (const Index write : execution.problem.lists.listed(key)) {
      if (execution.before[write] != std::exchange(earlier, write)) break;
      agrees[write] = true;
    }
  }
  return agrees;
}

}  // namespace

void order_by_timestamps(Execution& execution, const Indices& committed) {
  const bool follows_client = execution.model.family == Model::Family::store;
  Array<Stamp> stamps;
  stamps.reserve(committed.size());
  Array<Stamp> last(execution.history.clients.size());
  for (const Index t : committed) {
    const Transaction& txn = execution.txn(t);
    Stamp stamp = txn.writes.empty() ? Stamp{txn.read_ts, true, t} : Stamp{txn.commit_ts, false, t};
    if (const Index client = execution.client(t); follows_client && client != none) {
      if (txn.writes.empty()) stamp = std::max(stamp, {last[client].ts, last[client].after_updates, t});
      last[client] = stamp;
    }
    stamps.push_back(stamp);
  }
  if (!std::is_sorted(stamps.begin(), stamps.end())) std::stable_sort(stamps.begin(), stamps.end());
  execution.order.reserve(stamps.size());
  for (const Stamp& stamp : stamps) {
    execution.position[stamp.txn] = execution.size();
    execution.order.push_back(stamp.txn);
  }
  link_versions(execution);
  if (execution.views == Views::timed) find_horizons(execution, committed);
}

void read_from_snapshots(Execution& execution) {
  const History& history = execution.history;
  const Problem& problem = execution.problem;
  Indices& source = execution.source;
  source.assign(history.reads.size(), none);
  read_at_horizons(execution, source);
  read_own_writes(execution, source);
  const std::vector<bool> agrees = agreement_with_lists(execution);
  for (const Index r : below(source.size())) {
    const Access& read = history.reads[r];
    const Index due = source[r];
    if (due == none) continue;
    if (history.is_list(read.key)) {
      const Index returned = problem.lists.version_of(read);
      if (returned != due || (is_write(due) && !agrees[due]))
        source[r] = returned == none ? none : missing_version;
    } else if (read.value != (is_write(due) ? history.writes[due].value : history.initial)) {
      source[r] = missing_version;
    }
    if (!problem.conditions.whole && problem.sources().likeliest()[r] == none) source[r] = none;
  }
}

}  // namespace lockstep::history
