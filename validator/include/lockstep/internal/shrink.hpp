#pragma once

#include <string>
#include <vector>

#include "lockstep/check.hpp"

namespace lockstep {

struct Shrunk {
  /// Of `events` as the file `name`, if the trace has a violation; else of the trace itself.
  Report report;
  std::vector<std::string> events;  ///< JSON lines, in the trace's own vocabulary
};

/// Finds a small part of the trace that fails the same clause, at the same event, for the same reason.
/// `options.timeout` bounds the search for it; what has been found by then is still valid.
Shrunk shrink(const Catalog& catalog, const CheckOptions& options, const std::vector<std::string>& paths,
              const std::string& name);

}  // namespace lockstep
