#include "lockstep/mapping/decode.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "lockstep/model/spelling.hpp"
#include "lockstep/model/violation.hpp"

namespace lockstep {
namespace {

using detail::refuse_field;
using Kind = Json::Kind;

/// An integer, plain or quoted. A whole real counts only where a double holds it exactly.
template <class Integer>
std::optional<Integer> whole_number(const Json& json) {
  const auto if_fits = [](auto number) {
    return std::in_range<Integer>(number) ? std::optional(static_cast<Integer>(number)) : std::nullopt;
  };
  constexpr double two_to_the_53 = 9007199254740992.0;
  switch (json.kind()) {
    case Kind::integer:
      return if_fits(json.as_integer());
    case Kind::unsigned_integer:
      return if_fits(json.as_unsigned());
    case Kind::real:
      if (json.as_real() != std::floor(json.as_real()) || std::abs(json.as_real()) >= two_to_the_53) break;
      return if_fits(static_cast<std::int64_t>(json.as_real()));
    case Kind::string: {
      Integer number = 0;
      const char* end = json.text().data() + json.text().size();
      const auto [stop, error] = std::from_chars(json.text().data(), end, number);
      if (error == std::errc() && stop == end) return number;
      break;
    }
    default:
      break;
  }
  return std::nullopt;
}

template <class Integer>
Name digits_of(Integer number) {
  std::array<char, 24> digits{};
  const char* end = std::to_chars(digits.begin(), digits.end(), number).ptr;
  return Name(std::string_view(digits.data(), end - digits.data()));
}

}  // namespace

void detail::refuse_field(const Json& json, std::string_view field, std::string_view wanted) {
  throw BadInput(fmt::format("\"{}\" must be {}, not {}", field, wanted, describe(json)));
}

Name detail::decode_other_name(const Json& json, std::string_view field) {
  if (json.kind() == Kind::integer) return digits_of(json.as_integer());
  if (json.kind() == Kind::unsigned_integer) return digits_of(json.as_unsigned());
  if (json.kind() == Kind::big_integer) return Name(json.text());
  if (const auto number = whole_number<std::int64_t>(json)) return digits_of(*number);
  refuse_field(json, field, "a string or an integer");
}

Value detail::decode_other_value(const Json& json) {
  switch (json.kind()) {
    case Kind::null:
      return {};
    case Kind::boolean:
      return Value::boolean(json.as_boolean());
    case Kind::unsigned_integer:
      return Value::integer(json.as_unsigned());
    case Kind::big_integer:
      return Value::notation(json.text());
    case Kind::real:
      return Value::real(json.as_real());
    case Kind::array: {
      std::vector<Value> items;
      items.reserve(json.items().size());
      for (const Json& item : json.items()) items.push_back(decode_value(item));
      return Value::list(items);
    }
    case Kind::object: {
      std::vector<std::pair<std::string, Value>> members;
      members.reserve(json.members().size());
      for (const Member& member : json.members())
        members.emplace_back(member.name, decode_value(member.value));
      return Value::record(std::move(members));
    }
    default:
      return decode_value(json);
  }
}

Timestamp detail::decode_other_timestamp(const Json& json, std::string_view field) {
  if (const auto plain = whole_number<std::uint64_t>(json)) return *plain;
  if (json.is_array() && json.items().size() == 2) {
    const auto high = whole_number<std::uint64_t>(json.items()[0]);
    const auto low = whole_number<std::uint64_t>(json.items()[1]);
    if (high && low) return {*high, *low};
  }
  refuse_field(json, field, "a timestamp (an unsigned 64-bit integer, or a list of two)");
}

std::int64_t decode_integer(const Json& json, std::string_view field) {
  if (const auto number = whole_number<std::int64_t>(json)) return *number;
  refuse_field(json, field, "a signed 64-bit integer");
}

std::uint64_t decode_unsigned(const Json& json, std::string_view field) {
  if (const auto number = whole_number<std::uint64_t>(json)) return *number;
  refuse_field(json, field, "an unsigned 64-bit integer");
}

bool decode_boolean(const Json& json, std::string_view field) {
  constexpr std::array<std::string_view, 2> truths{"false", "true"};
  return decode_choice(json, field, truths) == 1;
}

std::size_t decode_choice(const Json& json, std::string_view field,
                          std::span<const std::string_view> choices) {
  const auto all = [&] { return std::vector<std::string>(choices.begin(), choices.end()); };
  if (!json.is_string() && json.kind() != Kind::boolean)
    refuse_field(json, field, detail::listed(all(), "or"));
  const std::string_view word = json.is_string() ? json.text() : json.as_boolean() ? "true" : "false";
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (word.size() == choices[i].size() &&
        (word == choices[i] || detail::equal_ignoring_case(word, choices[i]))) {
      return i;
    }
  }
  throw BadInput(detail::unknown(field, word, all()));
}

std::string describe(const Json& json) { return describe(Value::notation(to_string(json))); }

}  // namespace lockstep
