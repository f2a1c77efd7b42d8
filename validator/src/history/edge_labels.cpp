#include "dependencies.hpp"

// A graph keeps no labels. The few edges of an explanation are worked out again from their two ends.

namespace lockstep::history {
namespace {

std::optional<Edge> read_dependency(const Execution& execution, Index s, Index t) {
  for (const Index read : execution.txn(t).reads) {
    const Index version = execution.source[read];
    if (is_write(version) && execution.writer(version) == s) {
      return Edge{Edge::Kind::wr, s, t, execution.history.reads[read].key, version};
    }
  }
  return std::nullopt;
}

// Of several keys, it takes one that `t` also read: that is the one whose update may be lost.
std::optional<Edge> write_dependency(const Execution& execution, Index s, Index t) {
  const History& history = execution.history;
  std::optional<Edge> edge;
  for (const Index later : execution.txn(t).writes) {
    const Index key = history.writes[later].key;
    const Index earlier = history.find_write(s, key);
    if (earlier == none || !execution.precedes(earlier, later)) continue;
    if (!edge || history.find_read(t, key) != none) edge = Edge{Edge::Kind::ww, s, t, key, earlier, later};
  }
  return edge;
}

// Of several keys, it takes one that `s` also wrote, for the same reason.
std::optional<Edge> anti_dependency(const Execution& execution, Index s, Index t) {
  const History& history = execution.history;
  std::optional<Edge> edge;
  for (const Index read : execution.txn(s).reads) {
    const Index key = history.reads[read].key;
    const Index earlier = execution.source[read];
    const Index later = history.find_write(t, key);
    if (later == none || earlier == none || earlier == missing_version || !execution.precedes(earlier, later))
      continue;
    if (!edge || history.find_write(s, key) != none) edge = Edge{Edge::Kind::rw, s, t, key, earlier, later};
  }
  return edge;
}

std::optional<Edge> real_time_dependency(const Execution& execution, Index s, bool from_commit, Index t,
                                         bool to_commit) {
  const Transaction& first = execution.txn(s);
  const Transaction& second = execution.txn(t);
  const std::uint64_t error = execution.problem.conditions.clock_error;
  if (from_commit && !to_commit && execution.model.return_before && first.has_end && second.has_start &&
      excess(second.start, first.end) > error) {
    return Edge{Edge::Kind::return_before, s, t};
  }
  if (!from_commit && to_commit && execution.model.in_return_before && first.has_start && second.has_end &&
      excess(second.end, first.start) > error) {
    return Edge{Edge::Kind::in_return_before, s, t};
  }
  if (from_commit && to_commit && execution.is_update(s) && execution.is_update(t) && first.has_end &&
      second.has_end && excess(second.end, first.end) > error) {
    return Edge{Edge::Kind::commit_before, s, t};
  }
  return std::nullopt;
}

/// An SO edge that counts because of the key of `other`.
std::optional<Edge> within_session(std::optional<Edge> other) {
  if (other) other->kind = Edge::Kind::so;
  return other;
}

}  // namespace

bool Dependencies::leaves_transaction(Index from, Index to) const {
  const auto is_point = [&](Index node) { return is_snapshot(node) || is_commit(node); };
  return is_point(from) && !(is_point(to) && position(from) == position(to));
}

std::optional<Edge> Dependencies::edge_between(Index from, Index to, const Extra& extra) const {
  using Overwrite = Relations::Overwrite;
  using Anti = Relations::Anti;
  const Index s = execution_.order[position(from)];
  const Index t = execution_.order[position(to)];
  if (s == t) return std::nullopt;
  const bool in_session = execution_.same_client(s, t) && s < t;
  std::optional<Edge> edge;
  if (is_commit(from) && is_snapshot(to)) {
    edge = read_dependency(execution_, s, t);
    if (!edge && in_session && relations_.so == Relations::Session::commit_to_snapshot)
      edge = Edge{Edge::Kind::so, s, t};
    const bool by_overwrite = relations_.ww == Overwrite::commit_to_snapshot ||
                              relations_.ww == Overwrite::every_commit_to_snapshot || t == extra.overwriter;
    if (!edge && by_overwrite) edge = write_dependency(execution_, s, t);
    if (!edge && relations_.rw == Anti::commit_to_snapshot) edge = anti_dependency(execution_, s, t);
  } else if (is_commit(from)) {
    if (relations_.ww == Overwrite::commit_to_commit) edge = write_dependency(execution_, s, t);
    if (relations_.ww == Overwrite::within_session && in_session)
      edge = within_session(write_dependency(execution_, s, t));
  } else if (is_commit(to)) {
    if (relations_.rw == Anti::snapshot_to_commit) edge = anti_dependency(execution_, s, t);
    if (relations_.rw == Anti::within_session && in_session)
      edge = within_session(anti_dependency(execution_, s, t));
  } else if (in_session && relations_.so == Relations::Session::snapshot_to_snapshot) {
    edge = Edge{Edge::Kind::so, s, t};
  }
  if (!edge && extra.real_time) edge = real_time_dependency(execution_, s, is_commit(from), t, is_commit(to));
  return edge;
}

std::vector<Edge> Dependencies::edges_along(const Indices& path, const Extra& extra) const {
  Indices points;
  for (const Index node : path) {
    if (!is_snapshot(node) && !is_commit(node)) continue;
    // A transaction that an edge can bypass is one or two points.
    for (std::size_t skipped = 1; skipped <= 2 && skipped < points.size(); ++skipped) {
      if (!edge_between(points[points.size() - 1 - skipped], node, extra)) continue;
      points.resize(points.size() - skipped);
      skipped = 0;
    }
    points.push_back(node);
  }
  std::vector<Edge> edges;
  for (std::size_t i = 1; i < points.size(); ++i) {
    if (const auto edge = edge_between(points[i - 1], points[i], extra)) edges.push_back(*edge);
  }
  return edges;
}

}  // namespace lockstep::history
