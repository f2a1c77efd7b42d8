#include <fmt/core.h>

#include <algorithm>

#include "failure.hpp"

namespace lockstep::history {
namespace {

std::size_t count_kind(const std::vector<Edge>& cycle, Edge::Kind kind) {
  return std::count_if(cycle.begin(), cycle.end(), [&](const Edge& edge) { return edge.kind == kind; });
}

bool loses_update(const Execution& execution, const std::vector<Edge>& cycle) {
  if (cycle.size() != 2 || count_kind(cycle, Edge::Kind::ww) + count_kind(cycle, Edge::Kind::rw) != 2)
    return false;
  return std::any_of(cycle.begin(), cycle.end(), [&](const Edge& edge) {
    return edge.kind == Edge::Kind::rw && execution.history.find_write(edge.from, edge.key) != none;
  });
}

std::string name_with_one_anti_dependency(const std::vector<Edge>& cycle) {
  const std::size_t reads = count_kind(cycle, Edge::Kind::wr);
  const std::size_t sessions = count_kind(cycle, Edge::Kind::so);
  if (cycle.size() == 2 && reads == 1) return "fractured read";
  if (cycle.size() == 2 && sessions == 1) return "own write unseen";
  if (cycle.size() == 3 && cycle[0].kind == Edge::Kind::wr && cycle[1].kind == Edge::Kind::so)
    return "non-monotonic read";
  return reads + sessions + 1 == cycle.size() ? "causality violation" : "read skew";
}

/// Why the first transaction of the cycle is in the view of its last.
std::string reason_to_see(const Narrator& narrator, const std::vector<Edge>& cycle) {
  const Edge& last = cycle[cycle.size() - 2];
  const std::string other = narrator.name(last.from);
  std::string reason = "it writes " + (last.key == none ? "" : narrator.key(last.key)) + " after " + other;
  if (last.kind == Edge::Kind::wr) reason = "it read " + narrator.key(last.key) + " from " + other;
  if (last.kind == Edge::Kind::so) reason = "its client ran " + other + " before it";
  if (cycle.size() == 2) return reason;
  return fmt::format("{}, and whoever sees {} must see {}", reason, other, narrator.name(cycle.front().from));
}

}  // namespace

std::string name_anomaly(const Execution& execution, const std::vector<Edge>& cycle) {
  const std::size_t anti = count_kind(cycle, Edge::Kind::rw);
  if (count_kind(cycle, Edge::Kind::return_before) > 0 && anti > 0) return "stale read";
  const auto is_real_time = [](const Edge& edge) { return edge.kind >= Edge::Kind::return_before; };
  if (std::any_of(cycle.begin(), cycle.end(), is_real_time)) return "";
  if (anti == 0) return count_kind(cycle, Edge::Kind::wr) > 0 ? "circular information flow" : "write cycle";
  if (loses_update(execution, cycle)) return "lost update";
  if (anti == 1) return name_with_one_anti_dependency(cycle);
  for (const Index i : below(cycle.size())) {
    if (cycle[i].kind != Edge::Kind::rw || cycle[(i + 1) % cycle.size()].kind != Edge::Kind::rw) continue;
    return execution.is_update(cycle[i].from) ? "write skew" : "read-only anomaly";
  }
  return "long fork";
}

Failure explain_overwritten_read(const Execution& execution, const std::vector<Edge>& cycle) {
  const Narrator narrator(execution);
  const Edge& stale = cycle.back();
  const Index read = execution.history.find_read(stale.from, stale.key);
  const std::string opening =
      narrator.name(stale.from) + " read " + narrator.version(stale.key, stale.earlier);
  const std::string newer = narrator.name(stale.to) + "'s " + narrator.version(stale.key, stale.later);
  const bool serial = execution.model.level == kvs::Level::ser;
  std::string message;
  if (cycle[cycle.size() - 2].kind == Edge::Kind::rw || (serial && count_kind(cycle, Edge::Kind::rw) > 1)) {
    message = fmt::format(
        "{} and so comes before {}, yet {}: no order of the {} transactions on this cycle explains both",
        opening, newer, narrator.why(cycle.front()), cycle.size());
  } else {
    message = fmt::format("{}, but must see {}, because {}", opening, newer, reason_to_see(narrator, cycle));
  }
  Failure failure = narrator.fail(stale.from, serial ? clause::serializable : clause::read_value,
                                  std::move(message), name_anomaly(execution, cycle));
  narrator.add_edges(failure, cycle);
  narrator.add_read(failure, read, stale.earlier, stale.later);
  return failure;
}

}  // namespace lockstep::history
