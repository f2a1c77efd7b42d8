#pragma once

#include <type_traits>

#include "lockstep/mapping/event_mapping.hpp"
#include "lockstep/model/reflect.hpp"

namespace lockstep {

namespace detail {

/// Calls `add(name, value)` for each field but the empty optionals.
template <class Struct, class Add>
void for_each_given_field(const Struct& object, Add add) {
  for_each_field(object, [&]<class T>(std::string_view name, const T& field) {
    if constexpr (is_optional<T>) {
      if (field) add(name, to_value(*field));
    } else {
      add(name, to_value(field));
    }
  });
}

}  // namespace detail

/// An EventMapping that emits a model's own action types, so that the compiler checks its steps.
class TypedMapping : public EventMapping {
 protected:
  using EventMapping::emit;
  using EventMapping::EventMapping;
  using EventMapping::step;

  template <Reflected Action>
  StepBuilder& step(const Action& action) {
    StepBuilder& built = step(Action::name);
    detail::for_each_given_field(action,
                                 [&](std::string_view name, const Value& value) { built.set(name, value); });
    return built;
  }

  /// `after` is what an abstraction function made of the state that the implementation reported: a reflected
  /// struct whose fields are named like the model's. An empty optional claims nothing.
  template <Reflected Action, Reflected State>
  StepBuilder& step(const Action& action, const State& after) {
    StepBuilder& built = step(action);
    detail::for_each_given_field(
        after, [&](std::string_view name, const Value& value) { built.state(name, value); });
    return built;
  }

  template <Reflected Action, Reflected... State>
  void emit(const Action& action, const State&... after) {
    emit(step(action, after...));
  }
};

}  // namespace lockstep
