#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "lockstep/ingest/json.hpp"
#include "lockstep/model/timestamp.hpp"
#include "lockstep/model/value.hpp"

// The fields of a step, as a model's types. Each function throws BadInput, naming `field` and the cause.

namespace lockstep {

namespace detail {
[[noreturn]] void refuse_field(const Json& json, std::string_view field, std::string_view wanted);
Name decode_other_name(const Json& json, std::string_view field);
Value decode_other_value(const Json& json);
Timestamp decode_other_timestamp(const Json& json, std::string_view field);
}  // namespace detail

/// A string or an integer, as text.
inline Name decode_name(const Json& json, std::string_view field) {
  return json.is_string() ? Name(json.text()) : detail::decode_other_name(json, field);
}

/// Any JSON. `1.0` gives the value `1`, `null` no value, and the order of members does not count.
inline Value decode_value(const Json& json) {
  if (json.kind() == Json::Kind::integer) return Value::integer(json.as_integer());
  return json.is_string() ? Value::text(json.text()) : detail::decode_other_value(json);
}

/// An unsigned 64-bit integer or a list of two; each may be quoted.
inline Timestamp decode_timestamp(const Json& json, std::string_view field) {
  if (json.kind() == Json::Kind::integer && json.as_integer() >= 0) return json.as_unsigned();
  return detail::decode_other_timestamp(json, field);
}

/// A signed 64-bit integer, which may be quoted.
std::int64_t decode_integer(const Json& json, std::string_view field);

/// An unsigned 64-bit integer, which may be quoted.
std::uint64_t decode_unsigned(const Json& json, std::string_view field);

bool decode_boolean(const Json& json, std::string_view field);

/// The index of a word among `choices`, in any letter case. A boolean is the word `true` or `false`.
std::size_t decode_choice(const Json& json, std::string_view field,
                          std::span<const std::string_view> choices);

/// For messages: the JSON, cut short where it is long.
std::string describe(const Json& json);

}  // namespace lockstep
