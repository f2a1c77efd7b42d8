#pragma once

#include <array>
#include <cstdint>

#include "explore/storage_calls.hpp"

namespace lockstep::exploring {

/// How much a ShardedState has room for; the settings may use less.
struct ShardedRoom {
  int shards;
  int txns;
  int keys;
  int ops;
};

/// The state of MongoDB's distributed transactions, as in Schultz and Demirbas: one router, and shards that
/// each have a Storage store. A message in flight is a flag at the party that it concerns.
template <ShardedRoom room>
struct ShardedState {
  using Small = std::int8_t;
  using Store = storage::BoundedStore<Plain, room.txns, room.keys>;

  enum class Kind : std::uint8_t { none, read, write, coordinate };
  struct Operation {
    Kind kind = Kind::none;
    Small key = 0;
    Small value = 0;
  };
  struct Operations {
    std::array<Operation, room.ops> items{};
    Small size = 0;
    void push_back(const Operation& op) { items[size++] = op; }
  };

  /// A transaction at the router.
  struct Session {
    bool started = false;
    bool committing = false;
    bool two_phase = false;  ///< its coordinator has asked every participant to prepare
    Small read_ts = 0;
    Small sent = 0;
    Small participants = 0;
    Small commit_ts = 0;   ///< once the coordinator has decided
    Operations committed;  ///< shard by shard, as each commits
  };

  enum class Phase : std::uint8_t { absent, open, prepared, committed, aborted };
  enum class Vote : std::uint8_t { none, sent, counted };

  /// A transaction on one shard.
  struct Branch {
    Small joined = 0;  ///< 1 for the coordinator, then in the order of first use; 0 if it takes no part
    bool sent_read = false;
    bool sent_write = false;
    Operation request;  ///< the router waits for each before it sends this shard the next
    Phase phase = Phase::absent;
    Vote vote = Vote::none;
    Small vote_ts = 0;
    bool told_to_commit = false;
    Operations done;

    [[nodiscard]] bool live() const { return phase == Phase::open || phase == Phase::prepared; }
    [[nodiscard]] bool idle() const { return request.kind == Kind::none; }
  };

  struct Shard {
    Store store;
    std::array<Branch, room.txns> branches{};
  };

  std::array<Small, room.keys> owner{};
  std::array<Session, room.txns> sessions{};
  std::array<Shard, room.shards> shards{};
};

}  // namespace lockstep::exploring
