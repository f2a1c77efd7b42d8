#pragma once

#include "failure.hpp"
#include "lockstep/report.hpp"

namespace lockstep::history {

struct Decision {
  Verdict verdict = Verdict::refines;
  Violation violation;  ///< unless it refines; where it is inconclusive, only the origin and message
  std::uint64_t steps = 0;
  std::uint64_t state_checks = 0;
  std::optional<std::uint64_t> smallest_clock_error;
};

/// Whether the model allows the history under some choice of what it leaves open. Where the history is not
/// whole, `refines` says only that nothing has failed for certain.
Decision decide(const Problem& problem, const Model& model);

}  // namespace lockstep::history
