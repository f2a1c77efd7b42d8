#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace lockstep {

/// An ISO 8601 date and time, as nanoseconds since 1970. With no zone it is taken as UTC.
/// Empty for anything else, and for a time that 64 bits cannot hold (before 1678 or after 2261).
std::optional<std::int64_t> parse_time(std::string_view text);

}  // namespace lockstep
