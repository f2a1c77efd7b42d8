#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

#include "lockstep/replay/step_pool.hpp"

namespace lockstep::search {

using detail::StepPool;

inline constexpr std::uint64_t never = UINT64_MAX;

/// A step, and the span of time in which it took effect.
struct Call {
  std::uint64_t start;
  std::uint64_t deadline;  ///< `return` plus the clock error, or `never`
  StepPool::Id step;
  Origin origin;
  StepPool::Traits traits;

  [[nodiscard]] bool returned() const { return deadline != never; }
  /// Calls must be placed by this order at the latest, and the violation is the first in it that cannot be.
  [[nodiscard]] auto due() const { return std::pair(deadline, step); }
};

/// The calls in the order of their starts, by a number that stays the same when early ones are dropped.
class Calls {
 public:
  using Index = std::uint64_t;

  /// Logs are nearly sorted, so most calls find their place at once. One that is further back than
  /// `reach` waits for `sort`.
  void add(const Call& call, std::size_t reach) {
    auto place = calls_.end();
    for (; sorted_ && place != calls_.begin() && starts_before(call, *(place - 1)); --place)
      sorted_ = --reach > 0;
    calls_.insert(place, call);
  }
  void sort() {
    if (!std::exchange(sorted_, true)) std::stable_sort(calls_.begin(), calls_.end(), starts_before);
  }
  /// May keep some, so that dropping costs constant time for each call. Returns whether any were dropped.
  bool drop_before(Index index) {
    if (index - first_ < std::max<std::size_t>(calls_.size() / 2, 4096)) return false;
    calls_.erase(calls_.begin(), calls_.begin() + static_cast<std::ptrdiff_t>(index - first_));
    first_ = index;
    return true;
  }

  const Call& operator[](Index index) const { return calls_[index - first_]; }
  [[nodiscard]] Index first() const { return first_; }
  [[nodiscard]] Index end() const { return first_ + calls_.size(); }

 private:
  static constexpr auto starts_before = [](const Call& a, const Call& b) {
    return std::tie(a.start, a.deadline, a.step) < std::tie(b.start, b.deadline, b.step);
  };

  std::vector<Call> calls_;
  Index first_ = 0;
  bool sorted_ = true;
};

/// Placing a call, or deciding that one which never returned never happened.
struct Move {
  Calls::Index call : 63;
  Calls::Index skip : 1;
};

}  // namespace lockstep::search
