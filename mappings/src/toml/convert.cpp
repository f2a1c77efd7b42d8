#include "toml/convert.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "lockstep/ingest/time.hpp"
#include "lockstep/mapping/decode.hpp"

namespace lockstep::mappings {
namespace {

std::string hex_to_decimal(std::string_view hex) {
  std::string decimal;  // least digit first
  for (const char digit : hex) {
    int carry = 0;
    std::from_chars(&digit, &digit + 1, carry, 16);
    for (char& place : decimal) {
      carry += (place - '0') * 16;
      place = static_cast<char>('0' + carry % 10);
      carry /= 10;
    }
    for (; carry > 0; carry /= 10) decimal += static_cast<char>('0' + carry % 10);
  }
  std::ranges::reverse(decimal);
  return decimal;
}

std::optional<Json> read_integer(std::string_view text, int base, detail::Arena& arena) {
  // Changing the base takes quadratic time.
  constexpr std::size_t most_hex_digits = 4096;
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  if (base == 16 && (text.starts_with("0x") || text.starts_with("0X"))) text.remove_prefix(2);
  std::uint64_t size = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), size, base);
  if (error == std::errc::invalid_argument || end != text.data() + text.size()) return std::nullopt;
  if (error == std::errc() && !negative) return Json::unsigned_integer(size);
  if (error == std::errc() && size <= std::uint64_t{1} << 63)
    return Json::integer(static_cast<std::int64_t>(0 - size));
  text.remove_prefix(text.find_first_not_of('0'));
  if (base == 16 && text.size() > most_hex_digits) return std::nullopt;
  return Json::big_integer(
      arena.keep((negative ? "-" : "") + (base == 16 ? hex_to_decimal(text) : std::string(text))));
}

}  // namespace

std::optional<Json> convert(const Json& json, Conversion conversion, detail::Arena& arena) {
  using Kind = Json::Kind;
  if (json.is_null() || conversion == Conversion::none) return json;
  if (!json.is_string()) {
    const Kind kind = json.kind();
    const bool whole = kind == Kind::integer || kind == Kind::unsigned_integer || kind == Kind::big_integer;
    return whole && conversion == Conversion::integer ? std::optional(json) : std::nullopt;
  }
  if (conversion != Conversion::time)
    return read_integer(json.text(), conversion == Conversion::hex ? 16 : 10, arena);
  const std::optional<std::int64_t> time = parse_time(json.text());
  return time ? std::optional(Json::integer(*time)) : std::nullopt;
}

std::string_view describe(Conversion conversion) {
  constexpr std::array<std::string_view, 4> forms{"any value", "a string of hexadecimal digits", "an integer",
                                                  "a time in ISO 8601, such as \"2024-05-01T12:00:00.5Z\""};
  return forms[static_cast<std::size_t>(conversion)];
}

Name text_of_other(const Json& json) {
  if (json.kind() == Json::Kind::integer) return decode_name(json, {});
  return Name(json.is_null() ? "null" : to_string(decode_value(json)));
}

}  // namespace lockstep::mappings
