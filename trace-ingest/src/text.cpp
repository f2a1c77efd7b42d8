#include "text.hpp"

#include <algorithm>

namespace lockstep::ingest {

void append_utf8(std::string& out, std::uint32_t code_point) {
  if (code_point < 0x80) {
    out += static_cast<char>(code_point);
    return;
  }
  const int following = code_point < 0x800 ? 1 : code_point < 0x10000 ? 2 : 3;
  out += static_cast<char>(0xff80U >> following | code_point >> (6 * following));
  for (int i = following - 1; i >= 0; --i) out += static_cast<char>(0x80 | (code_point >> (6 * i) & 0x3f));
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 48;
  constexpr std::string_view hex = "0123456789abcdef";
  text = text.substr(0, longest + 1);
  text = text.substr(0, text.find_first_of("\r\n"));
  std::string shown = "`";
  for (const char c : text.substr(0, longest)) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= 0x20 && byte < 0x7f) {
      shown += c;
    } else {
      shown += {'\\', 'x', hex[byte >> 4], hex[byte & 15]};
    }
  }
  return shown + (text.size() > longest ? "...`" : "`");
}

std::string excerpt_around(std::string_view text, std::size_t offset) {
  constexpr std::size_t before = 24;
  std::size_t start = offset;
  while (start > 0 && offset - start < before && text[start - 1] != '\n') --start;
  return excerpt(text.substr(start));
}

}  // namespace lockstep::ingest
