#include <algorithm>
#include <queue>

#include "execution.hpp"

namespace lockstep::history {
namespace {

/// The part of each key's order that the lists, the commit timestamps or the lines give.
struct FirmOrder {
  Indices before;  ///< by write: the last firm version that it follows
  std::vector<bool> firm;
  bool complete = true;
};

FirmOrder find_firm_order(const Execution& execution, Indices committed) {
  const History& history = execution.history;
  FirmOrder order{Indices(history.writes.size(), none), std::vector<bool>(history.writes.size())};
  Indices last_listed(history.keys.size(), initial_version);
  for (const Index key : below(history.keys.size())) {
    if (!history.is_list(key)) continue;
    for (const Index write : execution.problem.lists.listed(key)) {
      order.before[write] = std::exchange(last_listed[key], write);
      order.firm[write] = true;
    }
  }
  const auto by_commit_ts = [&](Index a, Index b) {
    return history.txns[a].commit_ts < history.txns[b].commit_ts;
  };
  std::erase_if(committed, [&](Index t) { return !execution.is_update(t); });
  if (history.has_commit_ts) std::stable_sort(committed.begin(), committed.end(), by_commit_ts);
  Indices last = last_listed;
  for (const Index t : committed) {
    const Transaction& txn = history.txns[t];
    const bool by_line =
        txn.outcome == Outcome::committed && !txn.line_is_guess && !execution.problem.conditions.guess_order;
    const bool is_firm = history.has_commit_ts ? txn.has_commit_ts : by_line;
    for (const Index write : txn.writes) {
      if (order.before[write] != none) continue;
      const Index key = history.writes[write].key;
      order.before[write] = is_firm ? std::exchange(last[key], write) : last_listed[key];
      order.firm[write] = is_firm;
      order.complete = order.complete && is_firm;
    }
  }
  return order;
}

/// What each transaction must wait for.
class Waits {
 public:
  Waits(const Execution& execution, const FirmOrder& firm, const Assumptions& assumptions)
      : execution_(execution), firm_(firm), assumed_(assumptions.orders) {}

  [[nodiscard]] Index count(Index t) const {
    return 1 + execution_.reads(t).size() + execution_.txn(t).writes.size() +
           static_cast<Index>(view(t).size()) +
           (is_assumed_later(t) ? static_cast<Index>(assumed_.size()) : 0);
  }

  /// Its `from` is `none` where this one of the transaction's waits is for nobody.
  [[nodiscard]] Edge edge(Index t, Index i) const {
    if (i-- == 0) return {Edge::Kind::so, execution_.previous[t], t};
    const History& history = execution_.history;
    const auto writer = [&](Index version) { return is_write(version) ? execution_.writer(version) : none; };
    const Range reads = execution_.reads(t);
    if (i < reads.size()) {
      const Index version = execution_.source[reads.first + i];
      return {Edge::Kind::wr, writer(version), t, history.reads[reads.first + i].key, version};
    }
    i -= reads.size();
    const Range writes = execution_.txn(t).writes;
    if (i < writes.size()) {
      const Index write = writes.first + i;
      return {Edge::Kind::ww, writer(firm_.before[write]), t, history.writes[write].key, firm_.before[write],
              write};
    }
    i -= writes.size();
    if (i < view(t).size()) {
      const Index member = view(t)[i];
      return {Edge::Kind::view, member != none && member != t && execution_.is_update(member) ? member : none,
              t};
    }
    const auto& [earlier, later] = assumed_[i - view(t).size()];
    return {Edge::Kind::view, later == t ? earlier : none, t};
  }

 private:
  [[nodiscard]] std::span<const Index> view(Index t) const {
    return execution_.views == Views::given ? execution_.given_view(t) : std::span<const Index>();
  }
  [[nodiscard]] bool is_assumed_later(Index t) const {
    return std::any_of(assumed_.begin(), assumed_.end(), [&](const auto& pair) { return pair.second == t; });
  }

  const Execution& execution_;
  const FirmOrder& firm_;
  const std::vector<std::pair<Index, Index>>& assumed_;
};

// The line of an unknown outcome only says when its client gave up. The guess is that it committed no later
// than the line of its first reader.
Indices with_unknowns_hoisted(const Execution& execution, Indices committed) {
  const History& history = execution.history;
  std::vector<std::uint64_t> priority(history.txns.size());
  for (const Index t : committed) priority[t] = 2 * std::uint64_t{t} + 1;
  for (const Index read : below(history.reads.size())) {
    if (!is_write(execution.source[read])) continue;
    const Index writer = execution.writer(execution.source[read]);
    if (history.txns[writer].outcome != Outcome::unknown) continue;
    priority[writer] = std::min(priority[writer], 2 * std::uint64_t{history.reads[read].txn});
  }
  std::stable_sort(committed.begin(), committed.end(),
                   [&](Index a, Index b) { return priority[a] < priority[b]; });
  return committed;
}

/// Always replays the first of `queue` that waits for nobody.
void replay_when_ready(Execution& execution, const Indices& queue, const Waits& waits) {
  // Parked transactions are places in `queue`, in a list for each transaction that is waited for.
  Indices first_parked(execution.history.txns.size(), none);
  Indices next_parked(queue.size(), none);
  Indices satisfied(queue.size(), 0);
  std::priority_queue<Index, Indices, std::greater<>> ready;
  const auto blocker = [&](Index place) {
    const Index t = queue[place];
    for (const Index i : Range{satisfied[place], waits.count(t)}) {
      const Index awaited = waits.edge(t, i).from;
      if (awaited == none || execution.position[awaited] != none) continue;
      satisfied[place] = i;
      return awaited;
    }
    return none;
  };
  execution.order.reserve(queue.size());
  for (const Index arriving : below(queue.size())) {
    for (ready.push(arriving); !ready.empty();) {
      const Index place = ready.top();
      ready.pop();
      if (const Index awaited = blocker(place); awaited != none) {
        next_parked[place] = std::exchange(first_parked[awaited], place);
        continue;
      }
      execution.position[queue[place]] = execution.size();
      execution.order.push_back(queue[place]);
      for (Index parked = first_parked[queue[place]]; parked != none; parked = next_parked[parked])
        ready.push(parked);
    }
  }
}

/// A shortest cycle of waits through the first line that is on one, starting there.
std::vector<Edge> find_deadlock(const Execution& execution, const Indices& committed, const Waits& waits) {
  const Graph graph(execution.history.txns.size(), [&](Graph::Builder& builder) {
    for (const Index t : committed) {
      for (const Index i : below(execution.position[t] == none ? waits.count(t) : 0)) {
        if (const Index awaited = waits.edge(t, i).from; awaited != none) builder.add(awaited, t);
      }
    }
  });
  const Index first = strong_components(graph).cyclic.front();
  Indices path = shortest_path(graph, {.ends = {graph.into(first).begin(), graph.into(first).end()},
                                       .admits = [](Index) { return true; },
                                       .is_start = [&](Index t) { return t == first; },
                                       .counts = [](Index, Index) { return true; }});
  path.push_back(first);
  std::vector<Edge> cycle;
  for (const Index step : below(path.size() - 1)) {
    Index i = 0;
    while (waits.edge(path[step + 1], i).from != path[step]) ++i;
    const Edge edge = waits.edge(path[step + 1], i);
    const bool is_transitive = edge.kind == Edge::Kind::so || edge.kind == Edge::Kind::ww;
    if (is_transitive && !cycle.empty() && cycle.back().kind == edge.kind && cycle.back().key == edge.key) {
      cycle.back().to = edge.to;
      cycle.back().later = edge.later;
    } else {
      cycle.push_back(edge);
    }
  }
  return cycle;
}

void find_known_order(Execution& execution, FirmOrder firm) {
  const History& history = execution.history;
  Indices own_earlier(history.writes.size(), none);
  const Graph by_client(history.clients.size(), [&](Graph::Builder& builder) {
    for (const Index t : execution.order) {
      if (execution.client(t) != none) builder.add(t, execution.client(t));
    }
  });
  Indices last(history.keys.size(), none);
  for (const Index client : below(by_client.nodes())) {
    for (const Index t : by_client.into(client)) {
      for (const Index write : history.txns[t].writes) {
        const Index earlier = std::exchange(last[history.writes[write].key], write);
        if (earlier != none && execution.client(execution.writer(earlier)) == client)
          own_earlier[write] = earlier;
      }
    }
  }
  execution.known = Graph(history.writes.size(), [&](Graph::Builder& builder) {
    for (const Index t : execution.order) {
      for (const Index write : history.txns[t].writes) {
        const Index read = history.find_read(t, history.writes[write].key);
        const Index by_read = read == none ? none : execution.source[read];
        const Index by_order = firm.before[write];
        const Index by_session = own_earlier[write];
        if (is_write(by_order)) builder.add(by_order, write);
        if (is_write(by_read) && by_read != by_order) builder.add(by_read, write);
        if (is_write(by_session) && by_session != by_order && by_session != by_read)
          builder.add(by_session, write);
      }
    }
  });
  execution.firm = std::move(firm.firm);
  for (const Index write : below(history.writes.size())) {
    const std::span<const Index> parents = execution.known.into(write);
    const Index earlier = execution.before[write];
    if (is_write(earlier) && std::find(parents.begin(), parents.end(), earlier) == parents.end())
      execution.guessed = true;
  }
}

}  // namespace

void order_by_lines(Execution& execution, const Indices& committed, const Assumptions& assumptions) {
  FirmOrder firm = find_firm_order(execution, committed);
  const Waits waits(execution, firm, assumptions);
  const bool hoist = execution.history.has_unknowns && !assumptions.only_certain;
  replay_when_ready(execution, hoist ? with_unknowns_hoisted(execution, committed) : committed, waits);
  if (execution.size() < committed.size()) {
    execution.contradictory = !assumptions.orders.empty();
    if (!execution.contradictory) execution.deadlock = find_deadlock(execution, committed, waits);
  }
  link_versions(execution);
  if (!firm.complete) find_known_order(execution, std::move(firm));
}

}  // namespace lockstep::history
