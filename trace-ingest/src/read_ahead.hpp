#pragma once

#include <memory>

#include "batch.hpp"

namespace lockstep::ingest {

/// The reader's batches as a source. With `parse_ahead`, a trace that turns out to be long gets a thread.
/// `halt` is the one that the reader watches.
std::unique_ptr<EventSource> as_source(std::unique_ptr<Halt> halt, std::unique_ptr<BatchReader> reader,
                                       const ReadOptions& options);

}  // namespace lockstep::ingest
