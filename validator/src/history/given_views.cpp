#include <fmt/core.h>

#include "checks.hpp"

namespace lockstep::history {
namespace {

/// The clauses of the guard that need no closure. Each takes time in proportion to the view.
class GivenView {
 public:
  explicit GivenView(const Execution& execution)
      : execution_(execution),
        history_(execution.history),
        narrator_(execution),
        viewer_(history_.txns.size(), none),
        own_updates_(history_.clients.size()) {}

  std::optional<Failure> check(Index t) {
    txn_ = t;
    // An unknown outcome has no view, and may take the full one.
    std::optional<Failure> failure = execution_.txn(t).has_view ? check_guard() : std::nullopt;
    if (execution_.is_update(t)) {
      updates_.push_back(t);
      if (execution_.client(t) != none) own_updates_[execution_.client(t)].push_back(t);
    }
    return failure;
  }

 private:
  [[nodiscard]] bool holds(Index writer) const { return viewer_[writer] == txn_; }
  [[nodiscard]] bool is_other_writer(Index member, Index viewer) const {
    return member != none && member != viewer && execution_.is_update(member);
  }

  std::optional<Failure> check_guard() {
    if (auto failure = check_committed()) return failure;
    if (auto failure = check_kept()) return failure;
    if (auto failure = check_reads()) return failure;
    return check_complete();
  }

  std::optional<Failure> check_committed() {
    for (const Index member : execution_.given_view(txn_)) {
      const bool aborted = member != none && execution_.txn(member).outcome == Outcome::aborted;
      if (!aborted && !is_other_writer(member, txn_)) continue;
      viewer_[member] = txn_;
      if (execution_.position[member] < execution_.position[txn_]) continue;
      Failure failure =
          narrator_.fail(txn_, clause::view_committed,
                         fmt::format("{} has {} in its view, but that {}", narrator_.name(txn_),
                                     narrator_.name(member), aborted ? "aborted" : "commits after it"),
                         aborted ? "aborted read" : "");
      narrator_.cite(failure, member, "is in the view");
      return failure;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Failure> check_kept() const {
    const Index earlier = execution_.previous[txn_];
    if (earlier == none) return std::nullopt;
    const kvs::ExecutionTest& test = execution_.model.test();
    const auto fail = [&](Index writer, std::string_view cause, std::string anomaly,
                          const std::vector<Edge>& chain) {
      Failure failure =
          narrator_.fail(txn_, clause::view_kept,
                         fmt::format("{} lacks {} in its view, though client {} {}", narrator_.name(txn_),
                                     narrator_.name(writer), narrator_.client(txn_), cause),
                         std::move(anomaly));
      narrator_.add_edges(failure, chain);
      return failure;
    };
    for (const Index own :
         test.keeps_own_writes() ? own_updates_[execution_.client(txn_)] : std::span<const Index>()) {
      if (!holds(own))
        return fail(own, "ran that before it", "own write unseen", {{Edge::Kind::so, own, txn_}});
    }
    for (const Index seen : test.keeps_view() ? execution_.given_view(earlier) : std::span<const Index>()) {
      if (!is_other_writer(seen, earlier) || holds(seen)) continue;
      return fail(seen, "had seen that in " + narrator_.name(earlier), "non-monotonic read",
                  {{Edge::Kind::view, seen, earlier}, {Edge::Kind::so, earlier, txn_}});
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Failure> check_reads() const {
    for (const Index read : execution_.reads(txn_)) {
      const Index version = execution_.source[read];
      if (version == none) continue;
      const Index key = history_.reads[read].key;
      Index newest = initial_version;
      Index newer = none;
      for (const Index member : execution_.given_view(txn_)) {
        const Index write = is_other_writer(member, txn_) ? history_.find_write(member, key) : none;
        if (write == none) continue;
        if (execution_.precedes(newest, write)) newest = write;
        if (execution_.precedes(version, write) && (newer == none || execution_.precedes(newer, write)))
          newer = write;
      }
      if (is_write(version) && !holds(execution_.writer(version))) return explain_read_outside(read, newest);
      if (newer != none) return explain_stale_read(read, newer);
    }
    return std::nullopt;
  }

  [[nodiscard]] Failure explain_read_outside(Index read, Index due) const {
    const Index version = execution_.source[read];
    const Index key = history_.reads[read].key;
    const Index writer = execution_.writer(version);
    Failure failure =
        narrator_.fail(txn_, clause::read_value,
                       fmt::format("{} read {} from {}, which is not in its view", narrator_.name(txn_),
                                   narrator_.version(key, version), narrator_.name(writer)),
                       "read beyond the snapshot");
    narrator_.add_edges(failure, {{Edge::Kind::wr, writer, txn_, key, version}});
    narrator_.add_read(failure, read, version, due);
    return failure;
  }

  [[nodiscard]] Failure explain_stale_read(Index read, Index due) const {
    const Index version = execution_.source[read];
    const Index key = history_.reads[read].key;
    const Index writer = execution_.writer(due);
    Failure failure = narrator_.fail(
        txn_, clause::read_value,
        fmt::format("{} read {}, but its view holds {}'s newer {}", narrator_.name(txn_),
                    narrator_.version(key, version), narrator_.name(writer), narrator_.version(key, due)),
        "stale read");
    narrator_.add_edges(
        failure, {{Edge::Kind::view, writer, txn_}, {Edge::Kind::rw, txn_, writer, key, version, due}});
    narrator_.add_read(failure, read, version, due);
    return failure;
  }

  [[nodiscard]] std::optional<Failure> check_complete() const {
    const kvs::Holds demand = execution_.model.test().holds;
    if (demand == kvs::Holds::nothing) return std::nullopt;
    for (const Index write : execution_.txn(txn_).writes) {
      for (Index earlier = execution_.before[write]; is_write(earlier);
           earlier = execution_.before[earlier]) {
        if (holds(execution_.writer(earlier)) || !execution_.precedes(earlier, write)) continue;
        return explain_write_conflict(execution_, write, earlier);
      }
    }
    if (demand != kvs::Holds::everything || execution_.relaxed) return std::nullopt;
    for (const Index writer : updates_) {
      if (holds(writer)) continue;
      Failure failure =
          narrator_.fail(txn_, clause::view_complete,
                         fmt::format("{} lacks {} in its view, but must see all that committed before it",
                                     narrator_.name(txn_), narrator_.name(writer)));
      narrator_.cite(failure, writer, "committed before it");
      return failure;
    }
    return std::nullopt;
  }

  const Execution& execution_;
  const History& history_;
  const Narrator narrator_;
  Index txn_ = none;
  Indices viewer_;  ///< by transaction: the last one that had it in its view
  Indices updates_;
  std::vector<Indices> own_updates_;
};

std::optional<Failure> check_closed(const Execution& execution, kvs::Level level, Index limit) {
  const Dependencies dependencies(execution, level, limit);
  Indices visited(dependencies.graph().nodes(), none);
  Indices viewer(execution.history.txns.size(), none);
  Indices open;
  for (const Index p : below(limit)) {
    execution.problem.conditions.patience.poll();
    const Index t = execution.order[p];
    const auto reach = [&](Index node) {
      if (dependencies.position(node) < p && std::exchange(visited[node], p) != p) open.push_back(node);
    };
    for (const Index member : execution.given_view(t)) {
      if (member == none || member == t || !execution.is_update(member)) continue;
      viewer[member] = t;
      reach(Dependencies::commit(execution.position[member]));
    }
    while (!open.empty()) {
      const Index node = open.back();
      open.pop_back();
      const Index reached = execution.order[dependencies.position(node)];
      if (dependencies.is_commit(node) && viewer[reached] != t && execution.is_update(reached)) {
        return explain_open_view(execution, dependencies, t,
                                 [&](Index writer) { return viewer[writer] == t; });
      }
      for (const Index earlier : dependencies.graph().into(node)) reach(earlier);
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Failure> check_given_views(const Execution& execution, Index limit) {
  Earliest earliest(limit);
  GivenView view(execution);
  for (Index p = 0; p < earliest.limit(); ++p) {
    execution.problem.conditions.patience.poll(p);
    earliest.consider(view.check(execution.order[p]));
  }
  const kvs::ExecutionTest& test = execution.model.test();
  if (test.level == kvs::Level::ser && execution.relaxed)
    earliest.consider(check_inferred_views(execution, earliest.limit()));
  if (test.closure == kvs::Closure::none) return earliest.take();
  // Which RW edges exist at a commit depends on the order of replay, so they count only where that is
  // certain.
  const bool has_anti = test.closure == kvs::Closure::prefix || test.closure == kvs::Closure::snapshot;
  earliest.consider(check_closed(execution, has_anti && execution.relaxed ? kvs::Level::psi : test.level,
                                 earliest.limit()));
  return earliest.take();
}

Failure explain_open_view(const Execution& execution, const Dependencies& dependencies, Index txn,
                          const std::function<bool(Index)>& in_view) {
  const Index p = execution.position[txn];
  Indices members;
  for (const Index q : below(p)) {
    if (execution.is_update(execution.order[q]) && in_view(execution.order[q]))
      members.push_back(Dependencies::commit(q));
  }
  const auto is_unseen_writer = [&](Index node) {
    const Index writer = execution.order[dependencies.position(node)];
    return dependencies.is_commit(node) && execution.is_update(writer) && !in_view(writer);
  };
  std::vector<Edge> chain = dependencies.edges_along(
      shortest_path(
          dependencies.graph(),
          {.ends = std::move(members),
           .admits = [&](Index node) { return dependencies.position(node) < p; },
           .is_start = is_unseen_writer,
           .counts = [&](Index from, Index to) { return dependencies.leaves_transaction(from, to); }}),
      {});
  const Index unseen = chain.front().from;
  const Index seen = chain.back().to;
  std::string anomaly = "causality violation";
  for (const Edge& edge : chain) {
    if (edge.kind == Edge::Kind::rw) anomaly = "long fork";
  }
  chain.push_back({Edge::Kind::view, seen, txn});
  const Narrator narrator(execution);
  Failure failure =
      narrator.fail(txn, clause::view_closed,
                    fmt::format("{} sees {} but not {}, which must be seen with it: {}", narrator.name(txn),
                                narrator.name(seen), narrator.name(unseen),
                                narrator.why(chain.front()) + (chain.size() == 2 ? "" : ", and so on")),
                    std::move(anomaly));
  narrator.add_edges(failure, chain);
  return failure;
}

}  // namespace lockstep::history
