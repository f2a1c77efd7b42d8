#pragma once

#include <algorithm>
#include <vector>

#include "explore/sharded_state.hpp"

namespace lockstep::exploring {

/// The moves of the subject `sharded`. A shard changes its store only by Storage actions, each under its
/// guard. A move's indices are its transaction, then its shard, then its key.
template <ShardedRoom room>
class ShardedProtocol {
 public:
  using State = ShardedState<room>;

  explicit ShardedProtocol(const SubjectOptions& options)
      : shards_(static_cast<int>(options.settings.integer("shards"))),
        txns_(static_cast<int>(options.settings.integer("txns"))),
        keys_(static_cast<int>(options.settings.integer("keys"))),
        max_ops_(static_cast<int>(options.settings.integer("max_ops"))),
        max_ts_(static_cast<int>(options.settings.integer("max_ts"))),
        snapshot_(options.settings.text("read_concern") == "snapshot"),
        ignores_prepares_(options.settings.text("read_concern") == "majority"),
        write_conflicts_(options.settings.text("write_conflicts") == "true"),
        stale_(options.fault == stale_snapshot_fault) {
    if (shards_ > 1 && keys_ == 1) throw BadInput("no shard may hold every key, so keys=1 needs shards=1");
  }

  /// Each placement of the keys that spreads them, if there are shards to spread them over.
  [[nodiscard]] std::vector<State> initial_states() const {
    std::vector<State> states;
    State state;
    for (int carry = 0; carry < keys_;) {
      if (shards_ == 1 ||
          std::count(state.owner.begin(), state.owner.begin() + keys_, state.owner[0]) < keys_) {
        states.push_back(state);
      }
      for (carry = 0; carry < keys_ && ++state.owner[carry] == shards_; ++carry) state.owner[carry] = 0;
    }
    return states;
  }

  /// The order of the moves decides which state stands for its class under symmetry, and with that the
  /// count of histories. This order gives the counts that were published.
  void moves(const State& state, auto& engine) const {
    offer_starts(state, engine);
    offer_requests(state, Kind::write, engine);
    offer_requests(state, Kind::read, engine);
    offer_commit_requests(state, engine);
    each_branch(state, [&](int t, int s, const Branch& branch) {
      if (branch.phase == Phase::absent && !branch.idle()) offer_begin(state, t, s, engine);
    });
    each_live_branch(state, [&](int t, int s, const Branch& branch) {
      if (branch.request.kind == Kind::read) offer_read(state, t, s, engine);
    });
    each_live_branch(state, [&](int t, int s, const Branch& branch) {
      if (branch.request.kind == Kind::write) offer_write(state, t, s, engine);
    });
    each_live_branch(state, [&](int t, int s, const Branch& branch) {
      if (branch.joined == 1) offer_coordination(state, t, s, engine);
    });
    each_live_branch(state, [&](int t, int s, const Branch& branch) {
      if (state.sessions[t].two_phase && branch.phase == Phase::open) offer_prepare(state, t, s, engine);
    });
    each_live_branch(state, [&](int t, int s, const Branch& branch) {
      if (branch.told_to_commit) offer_commit(state, t, s, engine);
    });
    each_live_branch(state,
                     [&](int t, int s, const Branch& /*branch*/) { offer_abort(state, t, s, engine); });
  }

  void invariants(const State& state, auto& engine) const {
    for (int t = 0; t < txns_; ++t) {
      const Session& session = state.sessions[t];
      const bool committed =
          any_branch(state, t, [](const Branch& b) { return b.phase == Phase::committed; });
      if (!committed || session.participants == 1) continue;
      const bool wrote = any_branch(state, t, [](const Branch& b) { return b.sent_write; });
      const bool unprepared =
          any_branch(state, t, [](const Branch& b) { return b.joined != 0 && b.vote_ts == 0; });
      engine.require("writers-prepare-everywhere", !(wrote && unprepared));
    }
    for (int s = 0; write_conflicts_ && s < shards_; ++s) {
      require_storage_invariants(state.shards[s].store, txns_, keys_, engine);
    }
  }

 protected:
  using Small = typename State::Small;
  using Store = typename State::Store;
  using Session = typename State::Session;
  using Branch = typename State::Branch;
  using Kind = typename State::Kind;
  using Phase = typename State::Phase;
  using Vote = typename State::Vote;

  [[nodiscard]] bool any_branch(const State& state, int t, auto holds) const {
    for (int s = 0; s < shards_; ++s) {
      if (holds(state.shards[s].branches[t])) return true;
    }
    return false;
  }

  int shards_;
  int txns_;
  int keys_;
  int max_ops_;
  int max_ts_;
  bool snapshot_;
  bool ignores_prepares_;
  bool write_conflicts_;
  bool stale_;

 private:
  static bool is_aborted(const Branch& branch) { return branch.phase == Phase::aborted; }

  void each_branch(const State& state, auto visit) const {
    for (int t = 0; t < txns_; ++t) {
      for (int s = 0; s < shards_; ++s) visit(t, s, state.shards[s].branches[t]);
    }
  }
  void each_live_branch(const State& state, auto visit) const {
    each_branch(state, [&](int t, int s, const Branch& branch) {
      if (branch.live()) visit(t, s, branch);
    });
  }

  // The router.

  void offer_starts(const State& state, auto& engine) const {
    engine.any(snapshot_ ? 1 : 0, snapshot_ ? max_ts_ : 0, [&](Small read_ts) {
      for (int t = 0; t < txns_; ++t) {
        engine.move("start", {t}, !state.sessions[t].started, [&](State& next) {
          next.sessions[t].started = true;
          next.sessions[t].read_ts = read_ts;
        });
      }
    });
  }

  void offer_requests(const State& state, Kind kind, auto& engine) const {
    for (Small k = 0; k < keys_; ++k) {
      const int s = state.owner[k];
      for (int t = 0; t < txns_; ++t) {
        const Session& session = state.sessions[t];
        const bool may_send = session.started && !session.committing && session.sent < max_ops_ &&
                              state.shards[s].branches[t].idle() && !any_branch(state, t, is_aborted);
        engine.move(kind == Kind::read ? "send_read" : "send_write", {t, s, k}, may_send, [&](State& next) {
          Branch& branch = next.shards[s].branches[t];
          if (branch.joined == 0) branch.joined = ++next.sessions[t].participants;
          (kind == Kind::read ? branch.sent_read : branch.sent_write) = true;
          branch.request = {kind, k};
          ++next.sessions[t].sent;
        });
      }
    }
  }

  void offer_commit_requests(const State& state, auto& engine) const {
    const auto reachable = [](const Branch& branch) { return branch.idle() && !is_aborted(branch); };
    each_branch(state, [&](int t, int s, const Branch& first) {
      if (first.joined != 1 || state.sessions[t].committing) return;
      const auto commit_directly = [&](State& next) {
        next.sessions[t].committing = true;
        tell_to_commit(next, t);
      };
      if (state.sessions[t].participants == 1) {
        engine.move("commit_one_shard", {t, s}, reachable(first), commit_directly);
        return;
      }
      engine.move("commit_two_phase", {t, s}, first.idle() && !any_branch(state, t, is_aborted),
                  [&](State& next) {
                    next.sessions[t].committing = true;
                    next.shards[s].branches[t].request = {Kind::coordinate};
                  });
      // The published protocol asks only that some shard be reachable here, even one that takes no part.
      const bool read_only = !any_branch(state, t, [](const Branch& branch) { return branch.sent_write; });
      engine.move("commit_read_only", {t}, read_only && any_branch(state, t, reachable), commit_directly);
    });
  }

  void tell_to_commit(State& state, int t) const {
    for (int s = 0; s < shards_; ++s) {
      Branch& branch = state.shards[s].branches[t];
      branch.told_to_commit = branch.joined != 0;
    }
  }

  // A shard as coordinator.

  void offer_coordination(const State& state, int t, int s, auto& engine) const {
    const bool asked = state.shards[s].branches[t].request.kind == Kind::coordinate;
    engine.move("coordinate", {t, s}, asked, [&](State& next) {
      next.shards[s].branches[t].request = {};
      next.sessions[t].two_phase = true;
    });
    if (!state.sessions[t].two_phase) return;

    int votes = 0;
    Small commit_ts = 0;
    for (int voter = 0; voter < shards_; ++voter) {
      const Branch& branch = state.shards[voter].branches[t];
      engine.move("count_vote", {t, voter}, branch.vote == Vote::sent,
                  [&](State& next) { next.shards[voter].branches[t].vote = Vote::counted; });
      votes += branch.vote == Vote::counted ? 1 : 0;
      commit_ts = std::max(commit_ts, branch.vote_ts);
    }
    // It may repeat its decision for as long as its own branch lives.
    engine.move("decide", {t, s}, votes == state.sessions[t].participants, [&](State& next) {
      next.sessions[t].commit_ts = commit_ts;
      tell_to_commit(next, t);
    });
  }

  // A shard as participant.

  static Small next_timestamp(const Store& store) {
    return std::max(store.newest_logged(), store.newest_read_ts()) + 1;
  }

  /// A move in which the shard takes one Storage action. `more` goes on from its update.
  template <class Action>
  static void offer(const State& state, auto& engine, int s, const Action& action, auto more) {
    engine.move(Action::name, {action.txn, s}, allows(state.shards[s].store, action), [&](State& next) {
      action.update(next.shards[s].store);
      more(next.shards[s].branches[action.txn], next.sessions[action.txn]);
    });
  }

  void offer_begin(const State& state, int t, int s, auto& engine) const {
    const Small read_ts = snapshot_ ? state.sessions[t].read_ts : state.shards[s].store.log_length();
    const auto mode = ignores_prepares_ ? storage::IgnorePrepare::force : storage::IgnorePrepare::no;
    offer(state, engine, s, storage::Begin<Store>{t, read_ts, mode},
          [](Branch& branch, Session& /*session*/) { branch.phase = Phase::open; });
  }

  /// A read that meets a prepared write waits.
  void offer_read(const State& state, int t, int s, auto& engine) const {
    const Store& store = state.shards[s].store;
    const Small k = state.shards[s].branches[t].request.key;
    const storage::Read<Store> read = answered_read(store, t, k);
    const bool answered = allows(store, read) && read.status != storage::Status::prepare_conflict;
    engine.move(read.name, {t, s, k}, answered, [&](State& next) {
      const storage::Read<Store> given = stale_ ? stale_read(store, t, k) : read;
      given.update(next.shards[s].store);
      finish_request(next.shards[s].branches[t], given.value);
    });
  }

  void offer_write(const State& state, int t, int s, auto& engine) const {
    const Store& store = state.shards[s].store;
    const Small k = state.shards[s].branches[t].request.key;
    storage::Write<Store> write = answered_write(store, t, k);
    engine.move(write.name, {t, s, k}, allows(store, write), [&](State& next) {
      if (!write_conflicts_) write.status = storage::Status::ok;
      write.update(next.shards[s].store);
      finish_request(next.shards[s].branches[t], write.value);
    });
  }

  static void finish_request(Branch& branch, Small value) {
    branch.done.push_back({branch.request.kind, branch.request.key, value});
    branch.request = {};
  }

  void offer_prepare(const State& state, int t, int s, auto& engine) const {
    const Small ts = next_timestamp(state.shards[s].store);
    offer(state, engine, s, storage::Prepare<Store>{t, ts}, [&](Branch& branch, Session& /*session*/) {
      branch.phase = Phase::prepared;
      branch.vote = Vote::sent;
      branch.vote_ts = ts;
    });
  }

  /// Like an abort, it drops a request that is still waiting.
  void offer_commit(const State& state, int t, int s, auto& engine) const {
    const Small ts =
        state.sessions[t].two_phase ? state.sessions[t].commit_ts : next_timestamp(state.shards[s].store);
    offer(state, engine, s, storage::Commit<Store>{t, ts}, [](Branch& branch, Session& session) {
      branch.phase = Phase::committed;
      branch.told_to_commit = false;
      branch.request = {};
      for (int op = 0; op < branch.done.size; ++op) session.committed.push_back(branch.done.items[op]);
    });
  }

  void offer_abort(const State& state, int t, int s, auto& engine) const {
    offer(state, engine, s, storage::Abort<Store>{t}, [](Branch& branch, Session& /*session*/) {
      branch.phase = Phase::aborted;
      branch.request = {};
      branch.done = {};
    });
  }
};

}  // namespace lockstep::exploring
