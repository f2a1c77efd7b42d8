#pragma once

#include <span>

#include "lockstep/model/model.hpp"

// The two obligations of a step, and the evidence once one has failed.

namespace lockstep::detail {

template <class Model>
typename Model::Store initial_store(const Settings& settings) {
  if constexpr (requires { Model::initial(settings); }) {
    return Model::initial(settings);
  } else {
    return {};
  }
}

template <class Store, class Action>
void apply_update(Store& store, const Action& action, Origin origin) {
  if constexpr (requires { store.at(origin); }) store.at(origin);
  action.update(store);
}

/// What the store holds where the claim says that it holds `claim.value`.
template <class Model>
Value observe(const typename Model::Store& store, const Claim& claim) {
  Value value;
  std::size_t place = 0;
  for_each_observable<Model>([&]<class Read>(const Observable<Read>& observable) {
    if (place++ != claim.field) return;
    if constexpr (!ReadsKeys<Read, typename Model::Store>) {
      value = to_value(observable.read(store));
    } else if (claim.key) {
      value = to_value(observable.read(store, *claim.key));
    }
  });
  return value;
}

template <class Model>
const Claim* first_false(const typename Model::Store& store, std::span<const Claim> claims) {
  for (const Claim& claim : claims) {
    if (observe<Model>(store, claim) != claim.value) return &claim;
  }
  return nullptr;
}

/// A message from the clause's own words, for a model that does not explain itself.
std::string plain_guard_message(std::string_view step, std::string_view rule, const Value& state);
std::string plain_claim_message(std::string_view field, const Claim& claim, const Value& expected);

/// Why the store does not allow the action.
template <class Model, class Action>
[[gnu::cold]] Violation explain_guard(const typename Model::Store& store, const Action& action,
                                      Origin origin) {
  Violation violation;
  violation.origin = origin;
  violation.step = describe_step<Model>(action);
  std::string_view rule;
  for_each_clause<Action>([&](const auto& clause) {
    std::optional<bool> holds;
    if (violation.clause.empty()) holds = clause.holds(store, action);
    violation.clauses.push_back({std::string(clause.name), std::string(clause.rule), holds});
    if (holds != false) return;
    violation.clause = clause.name;
    violation.blame = clause.blame;
    rule = clause.rule;
  });
  if constexpr (requires { Model::explain(store, action, violation); })
    Model::explain(store, action, violation);
  if (violation.message.empty()) {
    Value state;
    if constexpr (Reflected<typename Model::Store>) state = to_value(store);
    violation.message = plain_guard_message(violation.step, rule, state);
  }
  return violation;
}

/// Why the claim is false of the store that the action left.
template <class Model, class Action>
[[gnu::cold]] Violation explain_claim(const typename Model::Store& store, const Action& action,
                                      const Claim& claim, Origin origin) {
  Violation violation;
  violation.origin = origin;
  violation.obligation = Obligation::update;
  violation.step = describe_step<Model>(action);
  violation.clause = schema_of<Model>().state[claim.field].name;
  const Value expected = observe<Model>(store, claim);
  violation.expected = expected;
  violation.actual = claim.value;
  violation.message = plain_claim_message(violation.clause, claim, expected);
  for_each_clause<Action>([&](const auto& clause) {
    violation.clauses.push_back({std::string(clause.name), std::string(clause.rule), true});
  });
  if constexpr (requires { Model::explain(store, claim, violation); })
    Model::explain(store, claim, violation);
  return violation;
}

}  // namespace lockstep::detail
