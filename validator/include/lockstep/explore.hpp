#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "lockstep/catalog.hpp"
#include "lockstep/subject.hpp"

namespace lockstep {

struct ExploreProgress {
  std::uint64_t states = 0;
  std::uint64_t waiting = 0;  ///< found, but not yet expanded
  std::uint64_t depth = 0;
  std::uint64_t runs = 0;  ///< all that a simulation reports
};

struct ExploreOptions {
  std::string subject;
  GivenSettings settings;
  std::string against;
  std::string fault;
  std::string trace_name = "counterexample";  ///< the file that a violation's lines refer to
  bool symmetry = false;
  unsigned threads = 0;  ///< 0: one for each core. The result does not depend on it.
  std::optional<std::chrono::duration<double>> timeout;
  std::optional<std::uint64_t> memory;     ///< in bytes; by default, most of what is free
  std::optional<std::uint64_t> max_depth;  ///< of the search, or of each random run
  std::optional<std::uint64_t> simulate;   ///< take this many random runs in place of the search
  std::uint64_t seed = 1;
  bool permissiveness = false;  ///< compare the histories reached with those that `against` allows
  GivenSettings versus;         ///< explore again with these settings changed, and compare the histories
  std::string anomaly;  ///< search on past other violations for one of this name, such as `fractured read`
  const std::atomic<bool>* stop = nullptr;
  std::function<void(const ExploreProgress&)> progress;
};

struct Exploration {
  Report report;
  std::vector<std::string> trace;  ///< the counterexample as JSON lines, if there is one
};

/// Visits every state of the subject. Throws BadInput for bad options.
Exploration explore(const Catalog& catalog, const ExploreOptions& options);

/// Takes these moves on plain values, from the initial state of this index, and explains the first failure as
/// `explore` would. The verdict is `error` if a move is not enabled, and `inconclusive` if nothing fails.
Exploration replay(const Catalog& catalog, const ExploreOptions& options, std::size_t initial_state,
                   const std::vector<Move>& moves);

}  // namespace lockstep
