#pragma once

#include "explore/problem.hpp"

namespace lockstep::exploring {

/// A path, taken again up to its first failure.
struct Retracing {
  std::vector<OwnedState> states;  ///< one more than the moves that were taken
  std::optional<Failure> failure;
};

/// Ends early, with no failure, at a move that is not enabled.
Retracing retrace(const Problem& problem, const Path& path, Inspector& inspect);

/// Takes the path again, has `check` judge its trace, and gives the verdict with its explanation.
Exploration explain(const Problem& problem, const Path& path);

}  // namespace lockstep::exploring
