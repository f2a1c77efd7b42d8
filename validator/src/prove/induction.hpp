#pragma once

#include <optional>
#include <string>

#include "lockstep/report.hpp"
#include "prove/obligations.hpp"

namespace lockstep::proving {

/// A step that breaks an induction. Its state satisfies the premises, but need not be reachable.
struct BrokenStep {
  std::string obligation;
  std::string clause;
  std::string move;  ///< empty if an initial state is at fault
  Table state;       ///< the cells before and after the move
};

struct Induction {
  std::vector<std::string> claims;  ///< the names of the invariants and correspondences
  bool premises_can_hold = true;
  std::optional<BrokenStep> broken;
  std::optional<Stopped> stopped;
};

/// Notes the initial states, and each move from any state that meets the ledger's goal, and settles them.
Induction induct(Stepper& stepper, Solver& solver, Ledger& ledger);

}  // namespace lockstep::proving
