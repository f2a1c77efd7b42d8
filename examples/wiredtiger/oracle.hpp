#pragma once

#include <cstddef>
#include <mutex>
#include <optional>
#include <set>
#include <vector>

#include "wiredtiger/engine.hpp"

namespace example::wiredtiger {

/// Hands out timestamps that keep the caller's side of the Storage contract, however threads interleave.
/// Its lock is never held during a call into the engine.
///
/// A thread holds what it was given until it calls `release`, after the engine has returned.
class Oracle {
 public:
  explicit Oracle(std::size_t threads) : held_(threads) {}

  /// Up to `lag` below the newest timestamp at or below which no commit or prepare is still under way.
  Timestamp hold_read_ts(std::size_t thread, Timestamp lag);
  /// Above every timestamp handed out so far.
  Timestamp hold_commit_ts(std::size_t thread);
  /// The same. Stable stays below it until `resolve`, so the transaction may commit as low as this.
  Timestamp hold_prepare_ts(std::size_t thread);
  void release(std::size_t thread);
  void resolve(Timestamp prepare_ts);

  // The next value for the engine, if it can advance. Only one thread may ask.
  std::optional<Timestamp> advance_stable();
  std::optional<Timestamp> advance_oldest();

 private:
  static constexpr Timestamp nothing = UINT64_MAX;
  struct Held {
    Timestamp read_ts = nothing;
    Timestamp write_ts = nothing;
  };

  [[nodiscard]] Timestamp settled() const;

  std::mutex mutex_;
  std::vector<Held> held_;
  std::set<Timestamp> prepared_;
  Timestamp clock_ = 1;
  Timestamp stable_ = 0;
  Timestamp oldest_ = 0;
};

}  // namespace example::wiredtiger
