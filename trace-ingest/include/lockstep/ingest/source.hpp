#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "lockstep/ingest/json.hpp"

namespace lockstep {

/// One event of a trace: always an object.
struct Event {
  Json json;
  std::uint64_t line = 0;  ///< physical, from 1; the first, where the event spans lines
  std::uint32_t file = 0;  ///< an index into the trace's paths
};

/// Bytes that cannot be read as events. The message has `file:line` and the cause.
class ReadError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct ReadOptions {
  bool skip_text_lines = false;             ///< skip and count lines that hold no event
  std::string merge_by;                     ///< a JSON Pointer: the files are one trace, merged by this field
  bool follow = false;                      ///< wait for more at the end of the file
  bool parse_ahead = true;                  ///< parsing may have a thread of its own
  const std::atomic<bool>* stop = nullptr;  ///< once set, the source ends, even while it waits for input
  /// A merge goes on past a file that is cut off. Otherwise it ends there, as later events may need the lost
  /// one.
  bool allow_truncated = false;
};

struct ReadStatus {
  struct Place {
    std::uint64_t line = 0;
    std::uint32_t file = 0;
  };
  std::uint64_t bytes_read = 0;
  std::uint64_t bytes_in_all = 0;  ///< 0 where it is not known, as for a pipe
  std::uint64_t skipped_lines = 0;
  std::optional<Place> cut_off;  ///< set at the end, if the trace stops in the middle of something
  std::uint64_t rotations = 0;   ///< how often a followed file started over; so did its line numbers
};

class EventSource {
 public:
  virtual ~EventSource() = default;
  /// The next events, valid until the next call; none at the end. It does not wait to fill a batch.
  /// Throws ReadError only once every event before the bad bytes has been returned,
  /// or as soon as a file of a merge turns out not to be sorted.
  virtual std::span<const Event> next() = 0;
  [[nodiscard]] virtual ReadStatus status() const = 0;
  /// Call it before reporting a violation. An event that a merge has not reached may belong before those it
  /// gave, so it reads its files to their ends, and throws ReadError if one is not sorted.
  virtual void confirm_order() {}
};

/// Opens one trace. `-` is standard input; several paths need `merge_by`. Throws ReadError.
std::unique_ptr<EventSource> open_trace(const std::vector<std::string>& paths, const ReadOptions& options);

}  // namespace lockstep
