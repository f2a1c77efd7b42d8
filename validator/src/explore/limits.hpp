#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

#include "lockstep/explore.hpp"

namespace lockstep::exploring {

enum class Limit { time, memory, depth, interrupted };

/// What a search may spend, counted from when this is made.
class Budget {
 public:
  explicit Budget(const ExploreOptions& options);

  /// The limit of time or patience that has been reached. Any thread may ask.
  [[nodiscard]] std::optional<Limit> spent() const;
  [[nodiscard]] std::uint64_t memory() const { return memory_; }
  [[nodiscard]] unsigned threads() const { return threads_; }
  [[nodiscard]] std::chrono::duration<double> elapsed() const {
    return std::chrono::steady_clock::now() - start_;
  }

 private:
  const ExploreOptions& options_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::uint64_t memory_;
  unsigned threads_;
};

}  // namespace lockstep::exploring
