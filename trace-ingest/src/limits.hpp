#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace lockstep::ingest {

inline constexpr std::size_t most_event_bytes = std::size_t{64} << 20;
/// The event's own braces are the first level.
inline constexpr std::size_t most_levels = 256;
inline constexpr const char* too_deep = "the event is nested more than 256 levels deep";

/// Why bytes cannot be read. Whoever knows the file turns it into a ReadError.
class Malformed : public std::runtime_error {
 public:
  /// Line 0 stands for the line that is being read.
  explicit Malformed(const std::string& cause, std::uint64_t where = 0)
      : std::runtime_error(cause), line(where) {}
  std::uint64_t line;
};

}  // namespace lockstep::ingest
