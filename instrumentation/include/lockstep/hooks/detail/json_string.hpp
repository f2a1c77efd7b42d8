#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

// Each write_ function here and in json.hpp writes at `at` and returns where it stopped, or null if there
// was no room before `limit`.

namespace lockstep::hooks::detail {

template <typename Word>
inline Word copy_word(char* to, const char* from) {
  Word word;
  std::memcpy(&word, from, sizeof word);
  std::memcpy(to, &word, sizeof word);
  return word;
}

/// Not zero if one of the eight bytes is a control character, a quote, a backslash or not ASCII.
inline std::uint64_t special_bytes(std::uint64_t word) {
  constexpr std::uint64_t each = 0x0101010101010101U;
  // Flipping bit 1 puts the quote just above the control characters, so one subtraction finds both.
  return (((word ^ 0x02 * each) - 0x21 * each) | ((word ^ '\\' * each) - each) | word) & 0x80 * each;
}

/// Copies the bytes, and says whether they can stand in a JSON string as they are.
[[gnu::always_inline]] inline bool copy_plain(char* to, std::string_view bytes) {
  const char* const from = bytes.data();
  const std::size_t size = bytes.size();
  if (size >= 8) {
    std::uint64_t special = special_bytes(copy_word<std::uint64_t>(to + size - 8, from + size - 8));
    for (std::size_t done = 0; done + 8 < size; done += 8) {
      special |= special_bytes(copy_word<std::uint64_t>(to + done, from + done));
    }
    return special == 0;
  }
  if (size >= 4) {
    const std::uint64_t head = copy_word<std::uint32_t>(to, from);
    return special_bytes(head << 32 | copy_word<std::uint32_t>(to + size - 4, from + size - 4)) == 0;
  }
  if (size == 0) return true;
  const std::uint64_t first = copy_word<std::uint8_t>(to, from);
  const std::uint64_t middle = copy_word<std::uint8_t>(to + size / 2, from + size / 2);
  const std::uint64_t last = copy_word<std::uint8_t>(to + size - 1, from + size - 1);
  return special_bytes(0x2020202020000000U | first << 16 | middle << 8 | last) == 0;
}

/// The length of the well-formed UTF-8 character that the bytes start with, or 0.
inline std::size_t character_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const std::size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (bytes.size() < length) return 0;
  std::uint32_t point = lead & (0x7fU >> length);
  for (const char next : bytes.substr(1, length - 1)) {
    if ((next & 0xc0) != 0x80) return 0;
    point = point << 6 | (static_cast<unsigned char>(next) & 0x3fU);
  }
  constexpr std::uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = point >= 0xd800 && point <= 0xdfff;
  return point < least[length] || point > 0x10ffff || surrogate ? 0 : length;
}

/// Whether the first byte is recorded as the four characters `\xNN`. JSON has no way to hold a byte that is
/// not UTF-8; a backslash before an `x` is treated alike, so that different bytes stay different.
inline bool needs_spelling_out(std::string_view bytes) {
  return character_length(bytes) == 0 || bytes.substr(0, 2) == "\\x";
}

inline char* put(char* at, std::string_view text) {
  std::memcpy(at, text.data(), text.size());
  return at + text.size();
}

inline char* put_hex(char* at, char byte) {
  constexpr std::string_view digits = "0123456789abcdef";
  *at++ = digits[static_cast<unsigned char>(byte) >> 4];
  *at++ = digits[static_cast<unsigned char>(byte) & 0xfU];
  return at;
}

/// The inside of a string and its closing quote.
[[gnu::noinline]] inline char* write_escaped(char* at, const char* limit, std::string_view bytes) {
  constexpr std::ptrdiff_t longest_escape_and_quote = 7;
  while (!bytes.empty()) {
    if (limit - at < longest_escape_and_quote) return nullptr;
    std::size_t length = 1;
    if (needs_spelling_out(bytes)) {
      at = put_hex(put(at, "\\\\x"), bytes[0]);
    } else if (static_cast<unsigned char>(bytes[0]) < 0x20) {
      at = put_hex(put(at, "\\u00"), bytes[0]);
    } else {
      if (bytes[0] == '"' || bytes[0] == '\\') *at++ = '\\';
      length = character_length(bytes);
      at = put(at, bytes.substr(0, length));
    }
    bytes.remove_prefix(length);
  }
  *at++ = '"';
  return at;
}

[[gnu::always_inline]] inline char* write_string(char* at, const char* limit, std::string_view bytes) {
  if (limit - at < static_cast<std::ptrdiff_t>(bytes.size()) + 2) return nullptr;
  *at++ = '"';
  if (!copy_plain(at, bytes)) return write_escaped(at, limit, bytes);
  at += bytes.size();
  *at++ = '"';
  return at;
}

}  // namespace lockstep::hooks::detail
