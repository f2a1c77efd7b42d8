#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace lockstep::shrinking {

/// The event with one of its parts left out, or nothing if it has no part number `part`.
///
/// Parts are what an event can lose and still tell the truth: its `state` and each thing under that, each
/// name in its `view`, and each operation in a list of operations. Outer parts come before inner ones.
std::optional<std::string> without_part(std::string_view event, std::size_t part);

}  // namespace lockstep::shrinking
