#pragma once

#include <atomic>
#include <chrono>
#include <optional>

#include "sources.hpp"

namespace lockstep::history {

/// Ends long work with Undecided when the user stops it or its time is up.
class Patience {
 public:
  Patience() = default;
  Patience(const std::atomic<bool>* stop, std::optional<std::chrono::duration<double>> timeout)
      : stop_(stop), timeout_(timeout) {}

  void poll() const;
  /// For loops over a history: polls once in a while.
  void poll(Index step) const {
    if (step % 1024 == 0) poll();
  }

 private:
  const std::atomic<bool>* stop_ = nullptr;
  std::optional<std::chrono::duration<double>> timeout_;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

struct Conditions {
  bool whole = true;  ///< false: more lines may follow, so only what they cannot repair is a failure
  bool guess_order = false;
  std::uint64_t clock_error = 0;
  Patience patience;
  /// Scales the work after which a search changes to its method for long lags. Tests set it to 0.
  unsigned plain_search_effort = 1;
};

/// A history with what every model's check of it shares.
class Problem {
 public:
  Problem(const History& recorded, const Conditions& given)
      : history(recorded), conditions(given), lists(recorded, given.whole) {}

  // Both are worked out when they are first asked for.
  [[nodiscard]] const Sources& sources() const;
  [[nodiscard]] const Indices& view_members() const;

  const History& history;
  const Conditions conditions;
  const Lists lists;

 private:
  mutable std::optional<Sources> sources_;
  mutable std::optional<Indices> view_members_;
};

}  // namespace lockstep::history
