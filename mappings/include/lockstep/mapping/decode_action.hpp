#pragma once

#include <array>
#include <utility>
#include <vector>

#include "lockstep/mapping/binder.hpp"
#include "lockstep/mapping/decode.hpp"
#include "lockstep/model/model.hpp"

// From a bound step to a model's own types, by reflection.

namespace lockstep::detail {

template <class T>
T decode_field(const Json& json, std::string_view field);

template <class T>
T decode_compound(const Json& json, std::string_view field) {
  if (Sequence<T> ? !json.is_array() : !json.is_object())
    refuse_field(json, field, Sequence<T> ? "a list" : "an object");
  T result{};
  if constexpr (Sequence<T>) {
    for (const Json& item : json.items())
      result.insert(result.end(), decode_field<typename T::value_type>(item, field));
  } else if constexpr (Keyed<T>) {
    for (const Member& member : json.members()) {
      result[decode_field<typename T::key_type>(Json::string(member.name), field)] =
          decode_field<typename T::mapped_type>(member.value, field);
    }
  } else {
    for_each_field(result, [&]<class Part>(std::string_view name, Part& part) {
      const Json* given = json.find(name);
      part = decode_field<Part>(given == nullptr ? Json() : *given, name);
    });
  }
  return result;
}

template <class T>
T decode_field(const Json& json, std::string_view field) {
  if constexpr (std::same_as<T, Name>) {
    return decode_name(json, field);
  } else if constexpr (std::same_as<T, std::string>) {
    return std::string(decode_name(json, field).text());
  } else if constexpr (std::same_as<T, Value>) {
    return decode_value(json);
  } else if constexpr (std::same_as<T, Timestamp>) {
    return decode_timestamp(json, field);
  } else if constexpr (std::same_as<T, bool>) {
    return decode_boolean(json, field);
  } else if constexpr (std::same_as<T, std::uint64_t>) {
    return decode_unsigned(json, field);
  } else if constexpr (std::integral<T>) {
    const std::int64_t number = decode_integer(json, field);
    if (!std::in_range<T>(number)) refuse_field(json, field, "within the range of its type");
    return static_cast<T>(number);
  } else if constexpr (Choice<T>) {
    static constexpr auto choices = words(T{});
    return static_cast<T>(decode_choice(json, field, choices));
  } else if constexpr (is_optional<T>) {
    return json.is_null() ? T() : T(decode_field<typename T::value_type>(json, field));
  } else {
    return decode_compound<T>(json, field);
  }
}

/// Calls `visit` with the model's action number `index`, filled from the step that the binder holds.
template <class Model, class Visit>
void visit_bound_action(const Binder& binder, std::size_t index, Visit&& visit) {
  const auto decode = [&]<class Action>(Action action) {
    std::size_t place = 0;
    for_each_field(action, [&]<class T>(std::string_view name, T& field) {
      if (const Json* json = binder.field(place++)) field = decode_field<T>(*json, name);
    });
    const auto given = [&](std::string_view wanted) {
      std::size_t at = 0;
      bool found = false;
      for_each_field(action, [&](std::string_view name, const auto&) {
        found = found || (name == wanted && binder.field(at) != nullptr);
        ++at;
      });
      return found;
    };
    if constexpr (requires { Model::complete(action, given); }) Model::complete(action, given);
    visit(action);
    return true;
  };
  using Any = typename Model::Action;
  [&]<std::size_t... I>(std::index_sequence<I...>) {
    (void)((index == I && decode(std::variant_alternative_t<I, Any>{})) || ...);
  }
  (std::make_index_sequence<std::variant_size_v<Any>>());
}

/// Appends the claims under the bound step's `state`.
template <class Model>
void decode_claims(const Binder& binder, std::vector<Claim>& claims) {
  using Store = typename Model::Store;
  const Json* state = binder.state();
  if (state == nullptr) return;
  if (!state->is_object()) refuse_field(*state, "state", "an object");
  for (const Member& member : state->members()) {
    const std::size_t field = binder.state_field(member.name);
    std::size_t place = 0;
    for_each_observable<Model>([&]<class Read>(const Observable<Read>& observable) {
      if (place++ != field) return;
      if constexpr (ReadsKeys<Read, Store>) {
        using T = std::remove_cvref_t<std::invoke_result_t<Read, const Store&, const Name&>>;
        if (!member.value.is_object()) refuse_field(member.value, observable.name, "an object");
        for (const Member& entry : member.value.members()) {
          claims.push_back(
              {field, Name(entry.name), to_value(decode_field<T>(entry.value, observable.name))});
        }
      } else {
        using T = std::remove_cvref_t<std::invoke_result_t<Read, const Store&>>;
        claims.push_back({field, std::nullopt, to_value(decode_field<T>(member.value, observable.name))});
      }
    });
  }
}

}  // namespace lockstep::detail
