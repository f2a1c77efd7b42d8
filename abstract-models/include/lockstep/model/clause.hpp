#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <tuple>

#include "lockstep/model/logic.hpp"
#include "lockstep/model/violation.hpp"

namespace lockstep {

/// One named condition of a guard. `holds(store, action)` gives a truth value of the store's domain.
template <class Holds>
struct Clause {
  std::string_view name;
  Blame blame;
  std::string_view rule;  ///< in words, as what must be so
  Holds holds;
};
template <class Holds>
Clause(std::string_view, Blame, std::string_view, Holds) -> Clause<Holds>;

template <class... Holds>
constexpr auto clauses(const Clause<Holds>&... each) {
  return std::tuple(each...);
}

/// Calls `visit(clause)` for each clause of the action's guard, in order.
template <class Action, class Visit>
constexpr void for_each_clause(Visit&& visit) {
  std::apply([&](const auto&... clause) { (visit(clause), ...); }, Action::guard);
}

/// The guard: all its clauses together, in the store's domain.
template <class Store, class Action>
constexpr auto allows(const Store& store, const Action& action) {
  return std::apply([&](const auto&... clause) { return (clause.holds(store, action) && ...); },
                    Action::guard);
}

}  // namespace lockstep
