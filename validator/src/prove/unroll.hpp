#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "lockstep/prove.hpp"
#include "prove/obligations.hpp"

namespace lockstep::proving {

struct Counterexample {
  std::string obligation;
  std::size_t initial_state = 0;
  std::vector<Move> moves;
  int largest_timestamp = 1;
};

/// With neither a counterexample nor a stop, no run reaches anything further.
struct Unrolling {
  std::optional<Counterexample> counterexample;  ///< a shortest one
  std::optional<Stopped> stopped;
  std::uint64_t depth = 0;  ///< every obligation holds for runs of this many steps
  std::uint64_t states = 0;
};

/// Takes the subject's moves one step deeper at a time, and settles the ledger after each step.
Unrolling unroll(Stepper& stepper, Solver& solver, Ledger& ledger, const ProveOptions& options);

}  // namespace lockstep::proving
