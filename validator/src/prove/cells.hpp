#pragma once

#include <cstddef>
#include <vector>

#include "prove/obligations.hpp"
#include "prove/picks.hpp"

namespace lockstep::proving {

/// A state that stands for every reachable one: an initial state, with a variable in each cell that any move
/// can change or in which initial states differ.
Words any_state(Stepper& stepper);

/// The cells that tell states apart: those that vary, and that a guard or a goal depends on,
/// at once or after any number of moves. `general` is what any_state gave.
std::vector<std::size_t> cells_that_matter(Stepper& stepper, const Words& general, Goal goal);

}  // namespace lockstep::proving
