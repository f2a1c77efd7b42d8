#pragma once

#include <algorithm>
#include <boost/hana/accessors.hpp>
#include <boost/hana/define_struct.hpp>
#include <boost/hana/for_each.hpp>
#include <boost/hana/string.hpp>
#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lockstep/model/timestamp.hpp"
#include "lockstep/model/value.hpp"

// What follows from declaring an action or a state with BOOST_HANA_DEFINE_STRUCT. A field may be a Name,
// Value, Timestamp, string, bool, integer or Choice, or an optional, container or struct of those.

namespace lockstep {

template <class T>
concept Reflected = boost::hana::Struct<T>::value;

/// An enum counted from 0, with a function `words(Enum)` beside it that gives an array of its names.
template <class T>
concept Choice = std::is_enum_v<T> && requires(T choice) {
  words(choice);
};

namespace detail {

template <class T>
inline constexpr bool is_optional = false;
template <class T>
inline constexpr bool is_optional<std::optional<T>> = true;

template <class T>
concept Keyed = requires {
  typename T::mapped_type;
};

template <class T>
concept Sequence = !Keyed<T> && !std::same_as<T, std::string> && requires(const T& items) {
  items.begin();
  items.end();
};

}  // namespace detail

/// Calls `visit(name, field)` for each field, in the order of the declaration.
template <class Struct, class Visit>
constexpr void for_each_field(Struct& object, Visit&& visit) {
  namespace hana = boost::hana;
  hana::for_each(hana::accessors<std::remove_const_t<Struct>>(), [&](auto field) {
    visit(std::string_view(hana::first(field).c_str()), hana::second(field)(object));
  });
}

/// A field, action or state as a Value, which prints, compares and hashes.
template <class T>
Value to_value(const T& field) {
  if constexpr (std::same_as<T, Value>) {
    return field;
  } else if constexpr (std::same_as<T, Name>) {
    return Value::text(field.text());
  } else if constexpr (std::same_as<T, std::string>) {
    return Value::text(field);
  } else if constexpr (std::same_as<T, bool>) {
    return Value::boolean(field);
  } else if constexpr (std::integral<T>) {
    return Value::integer(field);
  } else if constexpr (Choice<T>) {
    return Value::text(words(field)[static_cast<std::size_t>(field)]);
  } else if constexpr (detail::is_optional<T>) {
    return field ? to_value(*field) : Value();
  } else if constexpr (detail::Keyed<T>) {
    std::vector<std::pair<std::string, Value>> members;
    for (const auto& [key, item] : field) {
      const Value name = to_value(key);
      members.emplace_back(name.as_text() ? std::string(*name.as_text()) : to_string(name), to_value(item));
    }
    return Value::record(std::move(members));
  } else if constexpr (detail::Sequence<T>) {
    std::vector<Value> items;
    for (const auto& item : field) items.push_back(to_value(item));  // NOLINT(*-inefficient-vector-operation)
    if constexpr (requires { typename T::key_type; }) std::sort(items.begin(), items.end());
    return Value::list(items);
  } else {
    static_assert(Reflected<T>, "this type cannot be a field; see the top of lockstep/model/reflect.hpp");
    std::vector<std::pair<std::string, Value>> members;
    for_each_field(
        field, [&](std::string_view name, const auto& item) { members.emplace_back(name, to_value(item)); });
    return Value::record(std::move(members));
  }
}

}  // namespace lockstep
