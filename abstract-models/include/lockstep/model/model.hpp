#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <tuple>
#include <variant>

#include "lockstep/model/clause.hpp"
#include "lockstep/model/reflect.hpp"
#include "lockstep/model/schema.hpp"

// An action is a struct with
//
//   BOOST_HANA_DEFINE_STRUCT(Action, (Type, field)...);   its arguments and results
//   static constexpr std::string_view name;               its `event` in a trace
//   static constexpr auto guard = clauses(Clause{...}...);
//   void update(Store&) const;                            runs only if the guard holds, and cannot fail
//
// A field may be left out of a trace if it is a std::optional or is named in a static array `defaulted`.
//
// A model is a struct with
//
//   static constexpr std::string_view name, summary;
//   using Store = ...;                  its default value is the initial state
//   using Action = std::variant<...>;
//
// A trace may report any field of a reflected store. docs/adding-a-model.md lists the optional members.

namespace lockstep {

/// A part of the state that a trace may report: `read(store)`, or `read(store, key)` for each named key.
template <class Read>
struct Observable {
  std::string_view name;
  Read read;
};
template <class Read>
Observable(std::string_view, Read) -> Observable<Read>;

/// One value that an implementation reported about its state after a step.
struct Claim {
  std::size_t field = 0;    ///< the place of the observable in the model's state
  std::optional<Name> key;  ///< for an observable that has keys
  Value value;
};

namespace detail {

template <class Action>
constexpr bool is_defaulted(std::string_view field) {
  if constexpr (requires { Action::defaulted; }) {
    return std::find(Action::defaulted.begin(), Action::defaulted.end(), field) != Action::defaulted.end();
  }
  return false;
}

template <class T>
Schema::Field field_schema(std::string_view name, bool required) {
  const auto typed = [&](const char* type) { return Schema::Field{std::string(name), type, required, {}}; };
  if constexpr (is_optional<T>) {
    return field_schema<typename T::value_type>(name, false);
  } else if constexpr (Choice<T>) {
    Schema::Field field = typed("choice");
    for (const std::string_view word : words(T{})) field.choices.emplace_back(word);
    return field;
  } else if constexpr (std::same_as<T, Name> || std::same_as<T, std::string>) {
    return typed("name");
  } else if constexpr (std::same_as<T, Value>) {
    return typed("value");
  } else if constexpr (std::same_as<T, Timestamp>) {
    return typed("timestamp");
  } else if constexpr (std::integral<T>) {
    return typed(std::same_as<T, bool> ? "boolean" : "integer");
  } else {
    return typed(Sequence<T> ? "list" : "object");
  }
}

template <class Action>
Schema::Action action_schema() {
  Schema::Action schema{std::string(Action::name), {}, {}};
  const Action blank{};
  for_each_field(blank, [&]<class T>(std::string_view name, const T&) {
    schema.fields.push_back(field_schema<T>(name, !is_defaulted<Action>(name)));
  });
  for_each_clause<Action>([&](const auto& clause) {
    schema.clauses.push_back({std::string(clause.name), std::string(clause.rule)});
  });
  return schema;
}

/// Calls `visit(observable)` for each that the model declares, else for each field of its reflected store.
template <class Model, class Visit>
void for_each_observable(Visit&& visit) {
  using Store = typename Model::Store;
  namespace hana = boost::hana;
  if constexpr (requires { Model::state; }) {
    std::apply([&](const auto&... observable) { (visit(observable), ...); }, Model::state);
  } else if constexpr (Reflected<Store>) {
    hana::for_each(hana::accessors<Store>(), [&](auto field) {
      const std::string_view name = hana::first(field).c_str();
      const auto get = hana::second(field);
      using T = std::remove_cvref_t<decltype(get(std::declval<Store&>()))>;
      if constexpr (requires(T map) { map.find(Name())->second; }) {
        visit(Observable{name, [get](const Store& store, const Name& key) {
                           const auto found = get(store).find(key);
                           return found == get(store).end() ? std::nullopt : std::optional(found->second);
                         }});
      } else {
        visit(Observable{name, [get](const Store& store) { return get(store); }});
      }
    });
  }
}

template <class Read, class Store>
concept ReadsKeys = std::invocable<Read, const Store&, const Name&>;

/// Whose step it is: the action's `actor()`, else its `txn`. One actor's steps keep their order.
template <class Action>
const Name* actor_of(const Action& action) {
  if constexpr (requires { &action.actor(); }) {
    return &action.actor();
  } else if constexpr (requires { action.txn.text(); }) {
    return &action.txn;
  } else {
    return nullptr;
  }
}

}  // namespace detail

template <class Model>
Schema schema_of() {
  using Store = typename Model::Store;
  Schema schema;
  [&]<class... Actions>(const std::variant<Actions...>*) {
    schema.actions = {detail::action_schema<Actions>()...};
  }(static_cast<const typename Model::Action*>(nullptr));
  detail::for_each_observable<Model>([&]<class Read>(const Observable<Read>& observable) {
    if constexpr (detail::ReadsKeys<Read, Store>) {
      schema.state.push_back({std::string(observable.name), "object", false, {}});
    } else {
      using T = std::remove_cvref_t<std::invoke_result_t<Read, const Store&>>;
      schema.state.push_back(detail::field_schema<T>(observable.name, false));
    }
  });
  return schema;
}

/// The action in the form of Cause::step: the model's `describe_step`, else its name and its fields.
template <class Model, class Action>
std::string describe_step(const Action& action) {
  if constexpr (requires { Model::describe_step(action); }) {
    return Model::describe_step(action);
  } else {
    const Name* actor = detail::actor_of(action);
    std::string text = std::string(Action::name) + '\t' + (actor != nullptr ? describe(*actor) : "") + '\t';
    for_each_field(action, [&](std::string_view name, const auto& field) {
      const Value value = to_value(field);
      if (static_cast<const void*>(&field) == actor || value.is_none()) return;
      text += (text.back() == '\t' ? "" : "  ") + std::string(name) + ' ' + describe(value);
    });
    return text;
  }
}

}  // namespace lockstep
