#include <fmt/core.h>

#include <algorithm>

#include "checks.hpp"

// With timestamps a view is a prefix of the order of replay, and perhaps its client's own writes.

namespace lockstep::history {
namespace {

/// Of a set of writers, all that is needed to tell whether such a view holds it.
class Frontier {
 public:
  void add(Index horizon, Index client) {
    if (client != client_) others_ = std::max(others_, std::min(horizon, horizon_));
    if (horizon <= horizon_) return;
    horizon_ = horizon;
    client_ = client;
  }
  void add(const Frontier& other) {
    add(other.horizon_, other.client_);
    others_ = std::max(others_, other.others_);
  }
  /// The least horizon that covers the writers that are not this client's.
  [[nodiscard]] Index horizon_for(Index client) const {
    return client != none && client == client_ ? others_ : horizon_;
  }

 private:
  Index horizon_ = 0;  ///< just past the last writer
  Index client_ = none;
  Index others_ = 0;  ///< just past the last writer of another client than that one's
};

/// What the writers replayed so far oblige a view to hold, under `cp`, `wsi` and `si`.
class Obligations {
 public:
  explicit Obligations(const Execution& execution)
      : execution_(execution),
        pending_(execution.size()),
        tree_(execution.size() + 1),
        sessions_(execution.history.clients.size()),
        by_own_writes_(execution.history.clients.size()) {}

  [[nodiscard]] bool are_met_by(Index t) const {
    const Index horizon = execution_.horizon[t];
    const Index client = execution_.client(t);
    if (client != none && by_own_writes_[client] > horizon) return false;
    for (Index i = horizon; i > 0; i &= i - 1) {
      if (tree_[i].horizon_for(client) > horizon) return false;
    }
    return true;
  }

  void replay(Index p) {
    const Index t = execution_.order[p];
    const Index client = execution_.client(t);
    Frontier causes = client == none ? Frontier() : sessions_[client];
    for (const Index read : execution_.reads(t)) add_writer(causes, execution_.source[read]);
    Frontier with_overwritten = causes;
    for (const Index write : execution_.txn(t).writes) add_writer(with_overwritten, execution_.before[write]);
    const Frontier& before_anti =
        execution_.model.test().closure == kvs::Closure::snapshot ? with_overwritten : causes;
    for (const Index read : execution_.reads(t)) {
      const Index next = execution_.overwrite(read);
      if (next == none) continue;
      const Index overwriter = execution_.position_of_write(next);
      if (overwriter > p) pending_[overwriter].add(before_anti);
      if (overwriter < p) oblige(overwriter, before_anti);
    }
    if (execution_.is_update(t)) {
      with_overwritten.add(pending_[p]);
      oblige(p, with_overwritten);
      causes.add(p + 1, client);
    }
    if (client != none) sessions_[client] = causes;
  }

 private:
  void add_writer(Frontier& frontier, Index version) const {
    if (is_write(version))
      frontier.add(execution_.position_of_write(version) + 1, execution_.client(execution_.writer(version)));
  }

  /// Whoever sees the writer at `p` must see `needed`.
  void oblige(Index p, const Frontier& needed) {
    const Index client = execution_.client(execution_.order[p]);
    if (client != none) by_own_writes_[client] = std::max(by_own_writes_[client], needed.horizon_for(client));
    if (needed.horizon_for(none) <= p) return;
    for (std::size_t i = p + 1; i < tree_.size(); i += i & -i) tree_[i].add(needed);
  }

  const Execution& execution_;
  Array<Frontier> pending_;  ///< by position, until it is replayed
  Array<Frontier> tree_;     ///< a Fenwick tree over positions, of what each needs from later ones
  Array<Frontier> sessions_;
  Indices by_own_writes_;
};

bool some_view_is_no_prefix(const Execution& execution, Index limit) {
  Indices own_horizon(execution.history.clients.size());
  for (const Index p : below(limit)) {
    const Index t = execution.order[p];
    const Index client = execution.client(t);
    if (client == none) continue;
    if (own_horizon[client] > execution.horizon[t]) return true;
    if (execution.is_update(t)) own_horizon[client] = p + 1;
  }
  return false;
}

// SO, WR and WW follow the order of replay, and RW leads out of a view, so while all views are prefixes all
// are closed. Without RW, own writes bring along only what their own views held, which is kept.
std::optional<Failure> check_timed_closure(const Execution& execution, Index limit) {
  const kvs::Closure closure = execution.model.test().closure;
  if (closure != kvs::Closure::prefix && closure != kvs::Closure::snapshot) return std::nullopt;
  if (!some_view_is_no_prefix(execution, limit)) return std::nullopt;
  Obligations obligations(execution);
  for (const Index p : below(limit)) {
    const Index t = execution.order[p];
    if (!obligations.are_met_by(t)) {
      return explain_open_view(execution, Dependencies(execution, execution.model.level, p), t,
                               [&](Index writer) { return execution.sees(t, writer); });
    }
    obligations.replay(p);
  }
  return std::nullopt;
}

// The previous version is enough: its writer has passed this check, and what it saw is seen with it.
std::optional<Failure> check_write_conflicts(const Execution& execution, Index limit) {
  for (const Index p : below(limit)) {
    const Index t = execution.order[p];
    for (const Index write : execution.txn(t).writes) {
      const Index earlier = execution.before[write];
      if (is_write(earlier) && !execution.sees(t, execution.writer(earlier)))
        return explain_write_conflict(execution, write, earlier);
    }
  }
  return std::nullopt;
}

std::optional<Failure> check_sessions(const Execution& execution, Index limit) {
  const Narrator narrator(execution);
  for (const Index p : below(limit)) {
    const Index t = execution.order[p];
    const Index earlier = execution.previous[t];
    if (earlier == none) continue;
    const bool is_update = execution.is_update(earlier);
    const Index needed = is_update ? execution.position[earlier] + 1 : execution.horizon[earlier];
    if (needed <= execution.horizon[t]) continue;
    const Index unseen = execution.order[needed - 1];
    Failure failure = narrator.fail(
        t, clause::session,
        fmt::format("{} at read_ts {} does not see {} with commit_ts {}, though client {} {}",
                    narrator.name(t), describe(execution.txn(t).read_ts), narrator.name(unseen),
                    describe(execution.txn(unseen).commit_ts), narrator.client(t),
                    is_update ? "ran that before it" : "had seen that in " + narrator.name(earlier)),
        is_update ? "own write unseen" : "non-monotonic read");
    if (!is_update) narrator.add_edges(failure, {{Edge::Kind::view, unseen, earlier}});
    narrator.add_edges(failure, {{Edge::Kind::so, earlier, t}});
    return failure;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Failure> check_timed_views(const Execution& execution, Index limit) {
  if (execution.model.level == kvs::Level::ser) return check_inferred_views(execution, limit);
  Earliest earliest(limit);
  if (execution.model.test().holds == kvs::Holds::written_keys)
    earliest.consider(check_write_conflicts(execution, limit));
  earliest.consider(check_timed_closure(execution, earliest.limit()));
  return earliest.take();
}

std::optional<Failure> check_timed_axioms(const Execution& execution, Index limit) {
  Earliest earliest(limit);
  earliest.consider(check_write_conflicts(execution, limit));
  earliest.consider(check_sessions(execution, earliest.limit()));
  return earliest.take();
}

Failure explain_write_conflict(const Execution& execution, Index write, Index unseen) {
  const Narrator narrator(execution);
  const Index key = execution.history.writes[write].key;
  const Index t = execution.writer(write);
  const Index s = execution.writer(unseen);
  const Index read = execution.history.find_read(t, key);
  const bool loses_update =
      read != none && execution.source[read] != none && execution.precedes(execution.source[read], unseen);
  const std::string cause =
      execution.views == Views::given
          ? "is not in its view"
          : fmt::format("has commit_ts {}, above its read_ts {}", describe(execution.txn(s).commit_ts),
                        describe(execution.txn(t).read_ts));
  Failure failure = narrator.fail(
      t, execution.model.family == Model::Family::axioms ? clause::no_conflict : clause::view_complete,
      fmt::format("{} writes {} without seeing the earlier write of {}, which {}", narrator.name(t),
                  narrator.key(key), narrator.name(s), cause),
      loses_update ? "lost update" : "write conflict");
  narrator.add_edges(failure, {{Edge::Kind::ww, s, t, key, unseen, write}});
  if (!loses_update) return failure;
  narrator.add_edges(failure, {{Edge::Kind::rw, t, s, key, execution.source[read], unseen}});
  narrator.add_read(failure, read, execution.source[read], unseen);
  return failure;
}

}  // namespace lockstep::history
