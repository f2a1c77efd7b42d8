#include "json_syntax.hpp"

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "limits.hpp"
#include "text.hpp"

namespace lockstep::ingest {
namespace {

/// Keeps nothing but the first error. simdjson does not say where an error is, and nlohmann/json does.
class FlawFinder {
 public:
  static bool null() { return true; }
  static bool boolean(bool /*truth*/) { return true; }
  static bool number_integer(std::int64_t /*number*/) { return true; }
  static bool number_unsigned(std::uint64_t /*number*/) { return true; }
  static bool number_float(double /*number*/, const std::string& /*text*/) { return true; }
  static bool string(std::string& /*text*/) { return true; }
  static bool binary(nlohmann::json::binary_t& /*bytes*/) { return true; }
  static bool key(std::string& /*name*/) { return true; }
  bool start_object(std::size_t /*size*/) { return ++level <= most_levels; }
  bool start_array(std::size_t /*size*/) { return ++level <= most_levels; }
  bool end_object() { return level-- > 0; }
  bool end_array() { return level-- > 0; }
  bool parse_error(std::size_t bytes, const std::string& /*token*/, const std::exception& error) {
    bytes_read = bytes;
    message = error.what();
    return false;
  }

  std::size_t level = 0;
  std::size_t bytes_read = 0;
  std::string message;
};

// The library's message, without its own idea of the place and without the user's bytes.
std::string reason_in(std::string_view message) {
  if (message.find("out_of_range.406") != std::string_view::npos) return "a number is too large for a double";
  message = message.substr(0, message.find("; last read"));
  if (message.find("ill-formed UTF-8") != std::string_view::npos) {
    return "the text is not UTF-8; convert the file, for example with iconv";
  }
  const std::size_t dash = message.find(" - ");
  return std::string(dash == std::string_view::npos ? message : message.substr(dash + 3));
}

template <class Integer>
bool fits(std::string_view digits) {
  Integer number = 0;
  return std::from_chars(digits.data(), digits.data() + digits.size(), number).ec == std::errc();
}

bool is_big_integer(std::string_view token) {
  const std::string_view digits = token.substr(token.starts_with('-') ? 1 : 0);
  return digits.size() > 18 && digits[0] != '0' && std::ranges::all_of(digits, is_digit) &&
         !fits<std::int64_t>(token) && !fits<std::uint64_t>(token);
}

}  // namespace

std::vector<std::string_view> find_big_integers(std::string_view text) {
  std::vector<std::string_view> found;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '"') {
      for (++at; at < text.size() && text[at] != '"'; ++at) {
        if (text[at] == '\\') ++at;
      }
    } else if (text[at] == '-' || is_digit(text[at])) {
      const std::string_view token = text.substr(at, text.find_first_not_of("0123456789+-.eE", at) - at);
      if (is_big_integer(token)) found.push_back(token);
      at += token.size() - 1;
    }
  }
  return found;
}

Flaw find_json_flaw(std::string_view text) {
  std::string plain(text);
  for (const std::string_view digits : find_big_integers(text)) {
    plain.replace(static_cast<std::size_t>(digits.data() - text.data()) + 1, digits.size() - 1,
                  digits.size() - 1, ' ');
    plain[static_cast<std::size_t>(digits.data() - text.data())] = '0';
  }
  // The library would take a zero byte for the end of the text.
  std::ranges::replace(plain, '\0', '\1');
  FlawFinder finder;
  const bool valid = nlohmann::json::sax_parse(plain, &finder);
  if (finder.level > most_levels) return {too_deep};
  if (valid) return {"not valid JSON: " + excerpt(text)};
  const std::size_t offset = std::min(text.size(), std::max<std::size_t>(finder.bytes_read, 1) - 1);
  return {"not valid JSON near " + excerpt_around(text, offset) + ": " + reason_in(finder.message), offset,
          finder.bytes_read > text.size()};
}

}  // namespace lockstep::ingest
