#pragma once

#include <string>
#include <string_view>

#include "lockstep/report.hpp"

namespace lockstep {

/// Any bytes as one line of text for an element or a quoted attribute of HTML or XML.
/// Beyond about `most_bytes` of output it is cut short, with an ellipsis.
inline std::string escaped(std::string_view text, std::size_t most_bytes = SIZE_MAX) {
  std::string out;
  for (const char c : printable(text.substr(0, most_bytes < SIZE_MAX - 8 ? most_bytes + 8 : SIZE_MAX))) {
    const bool continues_character = (c & 0xc0) == 0x80;
    if (out.size() >= most_bytes && !continues_character) return out + "…";
    const bool special = std::string_view("<>&\"'").find(c) != std::string_view::npos;
    out += special ? "&#" + std::to_string(c) + ';' : std::string(1, c);
  }
  return out;
}

}  // namespace lockstep
