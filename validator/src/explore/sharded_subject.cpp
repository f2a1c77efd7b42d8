#include <fmt/core.h>

#include "explore/histories.hpp"
#include "explore/sharded_protocol.hpp"
#include "explore/subjects.hpp"
#include "lockstep/explorable.hpp"

namespace lockstep::exploring {
namespace {

std::string shard_name(int shard) { return fmt::format("s{}", shard + 1); }

/// The protocol, and what `explore` needs to compare, count and show its states.
template <ShardedRoom room>
class ShardedSubject : public ShardedProtocol<room> {
  using Protocol = ShardedProtocol<room>;
  using Protocol::keys_, Protocol::shards_, Protocol::txns_;
  using typename Protocol::Branch, typename Protocol::Kind, typename Protocol::Session,
      typename Protocol::Small;
  enum Set { txn_set, key_set, shard_set };

 public:
  using Protocol::Protocol;
  using typename Protocol::State;

  [[nodiscard]] std::vector<int> symmetric_sets() const { return {txns_, keys_, shards_}; }

  /// Transactions in the order of their progress, the first one's coordinator first, and keys by shard.
  [[nodiscard]] bool prefers(const State& state, Renaming renaming) const {
    const auto owner = [&](int k) { return renaming[shard_set].to[state.owner[renaming[key_set].from[k]]]; };
    for (int k = 1; k < keys_; ++k) {
      if (owner(k) < owner(k - 1)) return false;
    }
    const int first = renaming[txn_set].from[0];
    if (state.sessions[first].sent > 0 &&
        state.shards[renaming[shard_set].from[0]].branches[first].joined != 1) {
      return false;
    }
    for (int t = 1; t < txns_; ++t) {
      if (progress(state, renaming[txn_set].from[t]) > progress(state, renaming[txn_set].from[t - 1]))
        return false;
    }
    return true;
  }

  /// A vote's timestamp and the decision's follow from the logs, so they add nothing.
  void identify(const State& state, Renaming renaming, Identity& identity) const {
    for (int k = 0; k < keys_; ++k)
      identity.add(renaming[shard_set].to[state.owner[renaming[key_set].from[k]]]);
    for (int t = 0; t < txns_; ++t) {
      const Session& session = state.sessions[renaming[txn_set].from[t]];
      identity.add(session.started | session.committing << 1 | session.two_phase << 2 | session.sent << 3,
                   session.read_ts);
      identify_operations(session.committed, renaming, identity);
    }
    for (int s = 0; s < shards_; ++s) {
      const auto& shard = state.shards[renaming[shard_set].from[s]];
      for (int t = 0; t < txns_; ++t) {
        const Branch& branch = shard.branches[renaming[txn_set].from[t]];
        identity.add(branch.sent_read | branch.sent_write << 1 | branch.told_to_commit << 2 |
                         static_cast<int>(branch.vote) << 3 | branch.joined << 5,
                     code_of(branch.request, renaming));
        identify_operations(branch.done, renaming, identity);
      }
      identify_store(shard.store, txns_, renaming[txn_set], keys_, renaming[key_set], identity);
    }
  }

  [[nodiscard]] std::optional<HistoryBounds> history_bounds() const {
    return HistoryBounds{txns_, keys_, this->max_ops_};
  }

  void history(const State& state, History& history) const {
    for (Small t = 0; t < txns_; ++t) {
      const auto& ops = state.sessions[t].committed;
      for (const auto& op : std::span(ops.items).first(ops.size)) {
        history.push_back({t, op.key, op.kind == Kind::write, static_cast<Small>(op.value - value_of(0))});
      }
    }
  }

  [[nodiscard]] std::string describe(const Transition<State>& step) const {
    const Move& move = step.move;
    const int t = move.indices[0];
    const std::string txn = txn_name(t);
    if (move.action == "start") {
      const std::string read_ts = this->snapshot_ ? fmt::format("read_ts {}", move.values[0]) : "";
      return fmt::format("start\t{} at the router\t{}", txn, read_ts);
    }
    if (move.action == "commit_read_only") return fmt::format("{}\t{} at the router\t", move.action, txn);
    const std::string shard = shard_name(move.indices[1]);
    if (move.action.starts_with("send_") || move.action.starts_with("commit_")) {
      const std::string key = move.indices.size() > 2 ? key_name(move.indices[2]) + " " : "";
      return fmt::format("{}\t{} at the router\t{}to {}", move.action, txn, key, shard);
    }
    if (move.action == "count_vote")
      return fmt::format("count_vote\t{} at its coordinator\tfrom {}", txn, shard);
    return fmt::format("{}\t{} on {}\t{}", move.action, txn, shard, shard_detail(step));
  }

 private:
  /// Does not depend on any name.
  [[nodiscard]] int progress(const State& state, int t) const {
    const Session& session = state.sessions[t];
    int branches = 0;
    for (int s = 0; s < shards_; ++s) {
      const Branch& branch = state.shards[s].branches[t];
      branches +=
          branch.joined * (8 * static_cast<int>(branch.phase) + 3 * branch.sent_write + branch.done.size);
    }
    return session.sent << 20 | session.read_ts << 12 | session.committing << 11 | branches;
  }

  static int code_of(const typename State::Operation& op, Renaming renaming) {
    static_assert(room.keys <= 8 && room.txns < 8 && room.shards < 8 && room.ops < 32, "the codes are bytes");
    const int key = op.kind == Kind::read || op.kind == Kind::write ? renaming[key_set].to[op.key] : 0;
    return static_cast<int>(op.kind) << 6 | key << 3 | renamed_value(op.value, renaming[txn_set]);
  }

  void identify_operations(const typename State::Operations& ops, Renaming renaming,
                           Identity& identity) const {
    for (int op = 0; op < this->max_ops_; ++op) identity.add(code_of(ops.items[op], renaming));
  }

  static std::string shard_detail(const Transition<State>& step) {
    const std::string_view action = step.move.action;
    const int t = step.move.indices[0];
    const auto& shard = step.after.shards[step.move.indices[1]];
    const auto& txn = shard.store.txns[t];
    if (action == "begin") return fmt::format("read_ts {}", txn.read_ts);
    if (action == "prepare") return fmt::format("prepare_ts {}", txn.prepare_ts);
    if (action == "decide") return fmt::format("commit_ts {}", step.after.sessions[t].commit_ts);
    if (action == "commit") return fmt::format("commit_ts {}", txn.commit_entry.ts);
    if (action != "read" && action != "write") return "";
    const auto& done = shard.branches[t].done;
    const auto& op = done.items[done.size - 1];
    if (txn.status != storage::Status::ok) {
      return fmt::format("{}  {}", key_name(op.key), words(txn.status)[static_cast<std::size_t>(txn.status)]);
    }
    return fmt::format("{} = \"{}\"", key_name(op.key), txn_name(op.value - value_of(0)));
  }
};

constexpr ShardedRoom usual_room{.shards = 2, .txns = 2, .keys = 2, .ops = 2};
constexpr ShardedRoom most_room{.shards = 3, .txns = 4, .keys = 4, .ops = 4};

/// A state with no spare room is quicker to copy and to scan, so the usual bounds have their own.
std::unique_ptr<detail::System> make_sharded_system(const SubjectOptions& options) {
  const Settings& bounds = options.settings;
  if (bounds.integer("shards") <= usual_room.shards && bounds.integer("txns") <= usual_room.txns &&
      bounds.integer("keys") <= usual_room.keys && bounds.integer("max_ops") <= usual_room.ops) {
    return std::make_unique<detail::SystemOf<ShardedSubject<usual_room>>>(options);
  }
  return std::make_unique<detail::SystemOf<ShardedSubject<most_room>>>(options);
}

}  // namespace

SubjectEntry sharded_subject() {
  return {
      .name = "sharded",
      .summary =
          "MongoDB's distributed transactions: a router, two-phase commit, and a Storage store on each shard",
      .settings = {{"shards", "how many shards there are", "2", {}, 1, most_room.shards},
                   {"keys", "how many keys there are", "2", {}, 1, most_room.keys},
                   {"txns", "how many transactions run, each once", "2", {}, 1, most_room.txns},
                   {"max_ts", "the router's read timestamps run from 1 to this", "3", {}, 1, 100},
                   {"max_ops", "how many operations a transaction may have", "2", {}, 1, most_room.ops},
                   {"read_concern",
                    "where a shard reads, and whether it waits for prepared writes",
                    "snapshot",
                    {"snapshot", "majority", "majority-blocking"}},
                   {"write_conflicts", "false lets conflicting writes through", "true", {"true", "false"}}},
      .faults = {{std::string(stale_snapshot_fault),
                  "a reader misses a prepared commit that came after it began"}},
      .explorable = std::make_shared<ExplorableSubject>(ExplorableSubject{make_sharded_system}),
  };
}

}  // namespace lockstep::exploring
