#include "merge_key.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "lockstep/ingest/time.hpp"
#include "text.hpp"

namespace lockstep::ingest {
namespace {

std::optional<MergeKey> decimal_key(std::string_view text) {
  constexpr std::size_t most_digits = 37;
  constexpr std::uint64_t one = 1'000'000'000'000'000'000;
  const bool negative = text.starts_with('-');
  if (negative) text.remove_prefix(1);
  const std::string_view whole = text.substr(0, text.find('.'));
  const std::string_view fraction = text.substr(std::min(text.size(), whole.size() + 1));
  if (whole.empty() || whole.size() > most_digits || !std::ranges::all_of(whole, is_digit) ||
      !std::ranges::all_of(fraction, is_digit)) {
    return std::nullopt;
  }
  MergeKey key{0};
  for (const char digit : whole) key.whole = key.whole * 10 + (digit - '0');
  std::uint64_t weight = one;
  for (const char digit : fraction) key.part += static_cast<std::uint64_t>(digit - '0') * (weight /= 10);
  if (!negative) return key;
  return key.part == 0 ? MergeKey{-key.whole} : MergeKey{-key.whole - 1, one - key.part};
}

// By way of its shortest decimal form, so that 0.1 and "0.1" are one key.
std::optional<MergeKey> real_key(double number) {
  std::array<char, 400> digits{};
  const auto written =
      std::to_chars(digits.data(), digits.data() + digits.size(), number, std::chars_format::fixed);
  return decimal_key({digits.data(), written.ptr});
}

std::optional<MergeKey> pair_key(std::span<const Json> parts) {
  if (parts.size() != 2 || parts[0].is_array() || parts[1].is_array()) return std::nullopt;
  const std::optional<MergeKey> high = merge_key(parts[0]);
  const std::optional<MergeKey> low = merge_key(parts[1]);
  if (!high || !low || high->is_time || low->is_time || high->part != 0 || low->part != 0)
    return std::nullopt;
  if (low->whole < 0 || low->whole > UINT64_MAX) return std::nullopt;
  return MergeKey{high->whole, static_cast<std::uint64_t>(low->whole)};
}

}  // namespace

std::optional<MergeKey> merge_key(const Json& json) {
  switch (json.kind()) {
    case Json::Kind::integer:
      return MergeKey{json.as_integer()};
    case Json::Kind::unsigned_integer:
      return MergeKey{json.as_unsigned()};
    case Json::Kind::big_integer:
      return decimal_key(json.text());
    case Json::Kind::real:
      return real_key(json.as_real());
    case Json::Kind::array:
      return pair_key(json.items());
    case Json::Kind::string:
      if (const std::optional<std::int64_t> time = parse_time(json.text())) return MergeKey{*time, 0, true};
      return decimal_key(json.text());
    default:
      return std::nullopt;
  }
}

}  // namespace lockstep::ingest
