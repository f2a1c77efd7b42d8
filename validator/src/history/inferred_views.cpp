#include <algorithm>

#include "checks.hpp"

namespace lockstep::history {
namespace {

// The last transaction of the shortest prefix with a cycle has only RW edges out, so the cycle says that its
// least view holds a writer that overwrote one of its reads: it is the first whose guard fails.
std::optional<Failure> check_acyclic(const Execution& execution, const Dependencies& dependencies) {
  const Graph& graph = dependencies.graph();
  const Index last = first_cyclic_position(graph, [&](Index node) { return dependencies.position(node); });
  if (last == none) return std::nullopt;
  const Index snapshot = Dependencies::snapshot(last);
  Indices path = shortest_path(
      graph, {.ends = {graph.into(snapshot).begin(), graph.into(snapshot).end()},
              .admits = [&](Index node) { return dependencies.position(node) <= last; },
              .is_start = [&](Index node) { return node == snapshot; },
              .counts = [&](Index from, Index to) { return dependencies.leaves_transaction(from, to); }});
  path.push_back(snapshot);
  std::vector<Edge> cycle = dependencies.edges_along(path, {});
  std::rotate(cycle.begin(), cycle.begin() + 1, cycle.end());
  return explain_overwritten_read(execution, cycle);
}

// `wsi` is `cp`, and a search from each transaction's earlier writers. That search depends on the order of
// replay; where the order is not certain, `psi` gives the part of it that does not.
std::optional<Failure> check_weak_snapshots(const Execution& execution, Index limit) {
  Earliest earliest(limit);
  {
    const Dependencies prefix(execution, kvs::Level::cp, limit);
    earliest.consider(check_acyclic(execution, prefix));
    if (!execution.relaxed && earliest.limit() == limit)
      return search_stale_reads(prefix, execution, kvs::Level::wsi, limit);
  }
  const kvs::Level level = execution.relaxed ? kvs::Level::psi : kvs::Level::wsi;
  earliest.consider(search_stale_reads(Dependencies(execution, level, earliest.limit()), execution, level,
                                       earliest.limit()));
  return earliest.take();
}

}  // namespace

std::optional<Failure> check_inferred_views(const Execution& execution, Index limit) {
  if (limit == 0) return std::nullopt;
  const kvs::Level level = execution.model.level;
  if (level == kvs::Level::wsi) return check_weak_snapshots(execution, limit);
  const Dependencies dependencies(execution, level, limit);
  if (level == kvs::Level::cp || level == kvs::Level::si || level == kvs::Level::ser) {
    return check_acyclic(execution, dependencies);
  }
  return search_stale_reads(dependencies, execution, level, limit);
}

}  // namespace lockstep::history
