#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "checks.hpp"

namespace lockstep::history {
namespace {

// With timestamps.

Failure explain_timed_breach(const Execution& execution, Index t, const Edge& edge) {
  const Narrator narrator(execution);
  const Transaction& from = execution.txn(edge.from);
  const Transaction& to = execution.txn(edge.to);
  std::string breach;
  if (edge.kind == Edge::Kind::return_before) {
    breach =
        fmt::format("{} at read_ts {} does not see {}", narrator.name(edge.to), describe(to.read_ts),
                    execution.is_update(edge.from) ? "its commit_ts " + describe(from.commit_ts)
                                                   : "all that it saw at read_ts " + describe(from.read_ts));
  } else if (edge.kind == Edge::Kind::in_return_before) {
    breach =
        fmt::format("its read_ts {} sees that commit_ts, {}", describe(from.read_ts), describe(to.commit_ts));
  } else {
    breach = fmt::format("its commit_ts {} is ordered after that one's, {}", describe(from.commit_ts),
                         describe(to.commit_ts));
  }
  Failure failure = narrator.fail(t, clause::real_time, narrator.why(edge) + ", but " + breach,
                                  edge.kind == Edge::Kind::return_before ? "stale read" : "");
  narrator.add_edges(failure, {edge});
  return failure;
}

// Views are prefixes, so each axiom compares a transaction with the one extreme `end` on a side of its
// horizon.
std::optional<Failure> check_timed_real_time(const Execution& execution) {
  const auto end = [&](Index t) { return execution.txn(t).end; };
  Indices last_to_end(execution.size() + 1, none);   // among the updates below a horizon
  Indices first_to_end(execution.size() + 1, none);  // among those that need one above it
  const auto keep_first = [&](Index& kept, Index t) {
    if (t != none && (kept == none || end(t) < end(kept))) kept = t;
  };
  for (const Index p : below(execution.size())) {
    const Index t = execution.order[p];
    last_to_end[p + 1] = last_to_end[p];
    if (!execution.txn(t).has_end) continue;
    if (execution.is_update(t) && (last_to_end[p] == none || end(t) > end(last_to_end[p])))
      last_to_end[p + 1] = t;
    const Index needed = execution.is_update(t) ? p + 1 : execution.horizon[t];
    if (needed > 0) keep_first(first_to_end[needed - 1], t);
  }
  for (Index p = execution.size(); p-- > 0;) keep_first(first_to_end[p], first_to_end[p + 1]);

  std::optional<Failure> failure;
  std::uint64_t widest = 0;
  for (const Index p : below(execution.size())) {
    const Index t = execution.order[p];
    const Transaction& txn = execution.txn(t);
    const auto compare = [&](std::uint64_t gap, const Edge& edge) {
      widest = std::max(widest, gap);
      if (!failure && gap > execution.problem.conditions.clock_error)
        failure = explain_timed_breach(execution, t, edge);
    };
    const bool has_snapshot = txn.has_start && txn.has_read_ts;
    if (const Index s = first_to_end[execution.horizon[t]];
        execution.model.return_before && has_snapshot && s != none) {
      compare(excess(txn.start, end(s)), {Edge::Kind::return_before, s, t});
    }
    if (const Index s = last_to_end[execution.horizon[t]];
        execution.model.in_return_before && has_snapshot && s != none) {
      compare(excess(end(s), txn.start), {Edge::Kind::in_return_before, t, s});
    }
    if (const Index s = last_to_end[p]; execution.is_update(t) && txn.has_end && s != none) {
      compare(excess(end(s), txn.end), {Edge::Kind::commit_before, t, s});
    }
  }
  if (failure && execution.problem.conditions.whole) failure->passing_clock_error = widest;
  return failure;
}

// Without timestamps.

/// Adds the real-time edges among the points of a part of the dependency graph. Each axiom has a chain of
/// further nodes, one for each commit in the order of `end`, which keeps the number of edges linear.
class Clocked {
 public:
  Clocked(const Execution& execution, const Dependencies& dependencies, const Subgraph& part)
      : model_(execution.model), part_(part) {
    for (const Index i : below(part.nodes.size())) {
      const Index t = execution.order[dependencies.position(part.nodes[i])];
      const Transaction& txn = execution.txn(t);
      if (dependencies.is_snapshot(part.nodes[i]) && txn.has_start) starts_.push_back({txn.start, i});
      if (!dependencies.is_commit(part.nodes[i]) || !txn.has_end) continue;
      ends_.push_back({txn.end, i});
      if (execution.is_update(t)) update_ends_.push_back({txn.end, i});
    }
    for (auto* points : {&starts_, &ends_, &update_ends_}) std::stable_sort(points->begin(), points->end());
  }

  /// The part's nodes keep their numbers.
  [[nodiscard]] Graph graph(std::uint64_t error) const {
    const Index returns = part_.graph.nodes();
    const auto in_returns = static_cast<Index>(returns + ends_.size());
    const auto commits = static_cast<Index>(in_returns + ends_.size());
    return {commits + update_ends_.size(), [&](Graph::Builder& builder) {
              for (const Index node : below(part_.graph.nodes())) {
                for (const Index source : part_.graph.into(node)) builder.add(source, node);
              }
              if (model_.return_before) add_earlier_ends(builder, returns, ends_, starts_, error);
              if (model_.in_return_before) add_later_ends(builder, in_returns, error);
              add_earlier_ends(builder, commits, update_ends_, update_ends_, error);
            }};
  }

 private:
  struct Point {
    std::int64_t time;
    Index node;
    friend bool operator<(const Point& a, const Point& b) { return a.time < b.time; }
  };

  static void add_earlier_ends(Graph::Builder& builder, Index chain, const Array<Point>& ends,
                               const Array<Point>& targets, std::uint64_t error) {
    for (const Index i : below(ends.size())) {
      builder.add(ends[i].node, chain + i);
      if (i > 0) builder.add(chain + i - 1, chain + i);
    }
    Index ended = 0;
    for (const Point& target : targets) {
      while (ended < ends.size() && excess(target.time, ends[ended].time) > error) ++ended;
      if (ended > 0) builder.add(chain + ended - 1, target.node);
    }
  }

  void add_later_ends(Graph::Builder& builder, Index chain, std::uint64_t error) const {
    for (const Index i : below(ends_.size())) {
      builder.add(chain + i, ends_[i].node);
      if (i > 0) builder.add(chain + i - 1, chain + i);
    }
    Index first = 0;
    for (const Point& start : starts_) {
      while (first < ends_.size() && excess(ends_[first].time, start.time) <= error) ++first;
      if (first < ends_.size()) builder.add(start.node, chain + first);
    }
  }

  const Model& model_;
  const Subgraph& part_;
  Array<Point> starts_;
  Array<Point> ends_;
  Array<Point> update_ends_;
};

/// Cuts `part` down to what is on a cycle at this error. If nothing is, leaves it and returns false.
bool keep_cycles(const Execution& execution, const Dependencies& dependencies, Subgraph& part,
                 std::uint64_t error) {
  execution.problem.conditions.patience.poll();
  Indices cyclic = strong_components(Clocked(execution, dependencies, part).graph(error)).cyclic;
  std::erase_if(cyclic, [&](Index node) { return node >= part.graph.nodes(); });
  if (cyclic.empty()) return false;
  part = narrow(part, std::move(cyclic));
  return true;
}

// A greater error only takes edges away, so each failing trial leaves less for the next to look at.
std::uint64_t smallest_passing_error(const Execution& execution, const Dependencies& dependencies,
                                     Subgraph part) {
  std::uint64_t failing = execution.problem.conditions.clock_error;
  std::int64_t earliest = INT64_MAX;
  std::int64_t latest = INT64_MIN;
  for (const Index node : part.nodes) {
    const Transaction& txn = execution.txn(execution.order[dependencies.position(node)]);
    if (txn.has_start) earliest = std::min(earliest, txn.start);
    if (txn.has_start) latest = std::max(latest, txn.has_end ? txn.end : txn.start);
  }
  std::uint64_t passing = excess(latest, earliest);
  while (passing - failing > 1) {
    // While the bounds are far apart, it halves the number of digits between them.
    const int digits_apart = std::countl_zero(failing) - std::countl_zero(passing);
    const std::uint64_t trial =
        digits_apart > 2 ? passing >> (digits_apart / 2) : failing + (passing - failing) / 2;
    (keep_cycles(execution, dependencies, part, trial) ? failing : passing) = trial;
  }
  return passing;
}

Failure explain_real_time_cycle(const Execution& execution, const Dependencies& dependencies,
                                const Subgraph& part) {
  const Graph graph = Clocked(execution, dependencies, part).graph(execution.problem.conditions.clock_error);
  const auto original = [&](Index node) { return node < part.nodes.size() ? part.nodes[node] : none; };
  const auto position = [&](Index node) {
    return original(node) == none ? 0 : dependencies.position(original(node));
  };
  const Index last = first_cyclic_position(graph, position);
  Indices path;
  for (Index point = 0; path.empty(); ++point) {
    if (position(point) != last) continue;
    path = shortest_path(graph, {.ends = {graph.into(point).begin(), graph.into(point).end()},
                                 .admits = [&](Index node) { return position(node) <= last; },
                                 .is_start = [&](Index node) { return node == point; },
                                 .counts =
                                     [&](Index from, Index to) {
                                       return dependencies.leaves_transaction(original(from), original(to));
                                     }});
  }
  path.push_back(path.front());
  for (Index& node : path) node = original(node);
  const std::vector<Edge> cycle = dependencies.edges_along(path, {.real_time = true});
  const auto timed = std::max_element(cycle.begin(), cycle.end(),
                                      [](const Edge& a, const Edge& b) { return a.kind < b.kind; });
  const Edge& against = timed + 1 == cycle.end() ? cycle.front() : timed[1];
  const Narrator narrator(execution);
  Failure failure = narrator.fail(
      execution.order[last], clause::real_time,
      fmt::format("{}, but {}{}", narrator.why(*timed), narrator.why(against),
                  cycle.size() == 2 ? "" : fmt::format(", on a cycle of {} transactions", cycle.size())),
      name_anomaly(execution, cycle));
  narrator.add_edges(failure, cycle);
  return failure;
}

}  // namespace

std::optional<Failure> check_real_time(const Execution& execution) {
  if (execution.views == Views::timed) return check_timed_real_time(execution);
  Dependencies dependencies(execution, kvs::Level::si, execution.size());
  Subgraph part{dependencies.release_graph(), {}};
  for (const Index node : below(part.graph.nodes())) part.nodes.push_back(node);
  if (!keep_cycles(execution, dependencies, part, execution.problem.conditions.clock_error))
    return std::nullopt;
  Failure failure = explain_real_time_cycle(execution, dependencies, part);
  if (execution.is_assumed || !execution.problem.conditions.whole) return failure;
  failure.passing_clock_error = smallest_passing_error(execution, dependencies, std::move(part));
  return failure;
}

}  // namespace lockstep::history
