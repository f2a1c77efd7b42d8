#pragma once

#include <string>
#include <string_view>
#include <vector>

// Slow looks at JSON text, for what simdjson has refused.

namespace lockstep::ingest {

struct Flaw {
  std::string cause;
  std::size_t offset = 0;
  bool ends_early = false;  ///< the text is the start of a valid value
};

/// Why the text is not one JSON value within the limits.
Flaw find_json_flaw(std::string_view text);

/// The integers in the text that do not fit 64 bits, in order.
std::vector<std::string_view> find_big_integers(std::string_view text);

}  // namespace lockstep::ingest
