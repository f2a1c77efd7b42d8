#pragma once

#include <memory>
#include <string>
#include <vector>

#include "batch.hpp"

namespace lockstep::ingest {

/// The readers' events in the order of `options.merge_by`, ties in the order of the readers.
/// There is a path for each reader. Throws ReadError.
std::unique_ptr<BatchReader> merged(std::vector<std::unique_ptr<BatchReader>> readers,
                                    const std::vector<std::string>& paths, const ReadOptions& options,
                                    const Halt& halt);

}  // namespace lockstep::ingest
