#pragma once

#include <cstdint>
#include <type_traits>

// Rules are written once, over a domain of values: plain ones for replay and `explore`, solver terms for
// `prove`. Generic rules never branch on a value. They use the operators and the functions below,
// which a domain of terms overloads for its own types.
//
// Transactions, keys and clients are plain indices in every bounded domain, so loops and subscripts are
// ordinary C++.

namespace lockstep {

/// The domain of `explore`.
struct Plain {
  using Bool = bool;
  using Int = std::int8_t;
  template <class Enum>
  using Choice = Enum;
};

constexpr bool implies(bool premise, bool conclusion) { return !premise || conclusion; }

/// False only if the condition surely is. It may guard work that would change nothing where it is false.
constexpr bool may(bool condition) { return condition; }

template <class A, class B>
constexpr std::common_type_t<A, B> choose(bool condition, const A& then, const B& otherwise) {
  return condition ? then : otherwise;
}

/// A conditional assignment.
template <class Cell, class T>
constexpr void set_if(bool condition, Cell& cell, const T& value) {
  if (condition) cell = static_cast<Cell>(value);
}

}  // namespace lockstep
