#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace lockstep::ingest {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
inline bool is_space(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }

bool is_utf8(std::string_view text);
/// Requires a Unicode scalar value.
void append_utf8(std::string& out, std::uint32_t code_point);

/// For messages: the start of the text's first line in backquotes, as printable ASCII.
std::string excerpt(std::string_view text);
/// The same, from a little before the offset.
std::string excerpt_around(std::string_view text, std::size_t offset);

}  // namespace lockstep::ingest
