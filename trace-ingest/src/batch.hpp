#pragma once

#include <cstring>
#include <memory>
#include <vector>

#include "lockstep/ingest/arena.hpp"
#include "lockstep/ingest/source.hpp"

namespace lockstep::ingest {

/// Events, and the memory that their views point into. It is reused, so that reading rarely allocates.
struct Batch {
  std::vector<Event> events;
  detail::Arena arena;
  std::vector<std::shared_ptr<const Batch>> borrowed;  ///< other batches that the events point into

  void clear() {
    // Another core may have read this memory last. One bulk write takes it back from that core's cache far
    // sooner than a parser's small ones do: reading ahead is about a third faster for it.
    for (const std::span<std::byte> used : {arena.last_block(), std::as_writable_bytes(std::span(events))}) {
      if (!used.empty()) std::memset(used.data(), 0, used.size());
    }
    events.clear();
    arena.clear();
    borrowed.clear();
  }
};

/// An EventSource whose caller owns the memory, so that several batches can be alive at once.
class BatchReader {
 public:
  virtual ~BatchReader() = default;
  /// Replaces the batch with the next events; with none at the end. Throws as EventSource::next does.
  virtual void fill(Batch& batch) = 0;
  [[nodiscard]] virtual ReadStatus status() const = 0;
};

/// A file of a merge goes back, so the events given so far may have been in the wrong order.
class Unsorted : public ReadError {
 public:
  using ReadError::ReadError;
};

/// Tells a reader to stop waiting: either the user asked, or nobody wants its events any more.
struct Halt {
  const std::atomic<bool>* asked = nullptr;
  std::atomic<bool> closing = false;

  [[nodiscard]] bool requested() const { return closing || (asked != nullptr && *asked); }
};

}  // namespace lockstep::ingest
