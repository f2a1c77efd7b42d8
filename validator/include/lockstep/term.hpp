#pragma once

#include <concepts>
#include <cstdint>
#include <type_traits>

#include "lockstep/model/logic.hpp"

namespace lockstep {
namespace detail {

/// A term in one word, whose top four bits give its kind. Equal terms have equal words.
using TermId = std::uint32_t;

inline constexpr TermId kind_bits = 0xf0000000U;
inline constexpr TermId formula_kind = 0xa0000000U;   ///< the lowest bit negates it
inline constexpr TermId number_kind = 0xb0000000U;    ///< an integer that is not a constant
inline constexpr TermId constant_kind = 0xc0000000U;  ///< an integer of 28 bits
inline constexpr TermId false_term = formula_kind;
inline constexpr TermId true_term = formula_kind | 1U;
inline constexpr std::int32_t constant_limit = 1 << 27;

constexpr bool is_constant(TermId term) { return (term & kind_bits) == constant_kind; }
constexpr std::int32_t constant_value(TermId term) {
  return static_cast<std::int32_t>(term & ~kind_bits) - constant_limit;
}
[[noreturn]] void refuse_constant();
constexpr TermId constant(std::int64_t value) {
  if (value < -constant_limit || value >= constant_limit) refuse_constant();
  return constant_kind | static_cast<TermId>(value + constant_limit);
}

// These add to the terms of the proof that is running on this thread.
TermId make_and(TermId a, TermId b);
TermId make_choice(TermId condition, TermId then, TermId otherwise);
TermId make_at_most(TermId a, TermId b);
TermId make_equal(TermId a, TermId b);
TermId make_sum(TermId a, TermId b);
TermId make_difference(TermId a, TermId b);

}  // namespace detail

/// The domain of `prove` (see logic.hpp). Its integers are mathematical ones, and never overflow. No value
/// converts to a plain one, so code that compiles over this domain does not branch on what the solver picks.
/// Operations on constants give constants; any other value is valid only during its proof.
struct Term {
  class Bool {
   public:
    constexpr Bool() = default;
    constexpr Bool(std::same_as<bool> auto truth) : id_(truth ? detail::true_term : detail::false_term) {}

    friend constexpr Bool operator!(Bool a) { return of(a.id_ ^ 1U); }
    friend Bool operator&&(Bool a, Bool b) {
      if (a.id_ == detail::false_term || b.id_ == detail::true_term) return a;
      if (b.id_ == detail::false_term || a.id_ == detail::true_term) return b;
      return of(detail::make_and(a.id_, b.id_));
    }
    friend Bool operator||(Bool a, Bool b) { return !(!a && !b); }
    friend Bool operator==(Bool a, Bool b) { return (a && b) || (!a && !b); }
    friend Bool operator!=(Bool a, Bool b) { return !(a == b); }
    friend Bool implies(Bool premise, Bool conclusion) { return !premise || conclusion; }
    friend constexpr bool may(Bool condition) { return condition.id_ != detail::false_term; }

    // For the prover.
    static constexpr Bool of(detail::TermId id) {
      Bool term;
      term.id_ = id;
      return term;
    }
    [[nodiscard]] constexpr detail::TermId id() const { return id_; }

   private:
    detail::TermId id_ = detail::false_term;
  };

  class Int {
   public:
    constexpr Int() = default;
    template <std::integral Integer>
    requires(!std::same_as<Integer, bool>) constexpr Int(Integer value)
        : id_(detail::constant(static_cast<std::int64_t>(value))) {}

    friend Int operator+(Int a, Int b) { return of(detail::make_sum(a.id_, b.id_)); }
    friend Int operator-(Int a, Int b) { return of(detail::make_difference(a.id_, b.id_)); }
    friend Bool operator==(Int a, Int b) {
      return known(a, b) ? Bool(a.id_ == b.id_) : Bool::of(detail::make_equal(a.id_, b.id_));
    }
    friend Bool operator<=(Int a, Int b) {
      return known(a, b) ? Bool(a.id_ <= b.id_) : Bool::of(detail::make_at_most(a.id_, b.id_));
    }
    friend Bool operator!=(Int a, Int b) { return !(a == b); }
    friend Bool operator>=(Int a, Int b) { return b <= a; }
    friend Bool operator<(Int a, Int b) { return !(b <= a); }
    friend Bool operator>(Int a, Int b) { return !(a <= b); }

    // For the prover.
    static constexpr Int of(detail::TermId id) {
      Int term;
      term.id_ = id;
      return term;
    }
    [[nodiscard]] constexpr detail::TermId id() const { return id_; }

   private:
    static constexpr bool known(Int a, Int b) {
      return detail::is_constant(a.id_) && detail::is_constant(b.id_);
    }

    detail::TermId id_ = detail::constant(0);
  };

  template <class Enum>
  class Choice {
   public:
    constexpr Choice() = default;
    constexpr Choice(Enum value) : number_(static_cast<int>(value)) {}

    friend Bool operator==(Choice a, Choice b) { return a.number_ == b.number_; }
    friend Bool operator!=(Choice a, Choice b) { return a.number_ != b.number_; }

    // For the prover.
    static constexpr Choice of(detail::TermId id) {
      Choice term;
      term.number_ = Int::of(id);
      return term;
    }
    [[nodiscard]] constexpr detail::TermId id() const { return number_.id(); }

   private:
    Int number_;
  };
};

namespace detail {

/// The type that stands for a `T` among terms.
template <class T>
using Lifted =
    std::conditional_t<std::same_as<T, bool>, Term::Bool,
                       std::conditional_t<std::integral<T>, Term::Int,
                                          std::conditional_t<std::is_enum_v<T>, Term::Choice<T>, T>>>;

}  // namespace detail

template <std::same_as<Term::Bool> Condition, class A, class B>
detail::Lifted<A> choose(Condition condition, const A& then, const B& otherwise) {
  using Result = detail::Lifted<A>;
  if (!may(condition)) return otherwise;
  if (!may(!condition)) return then;
  return Result::of(detail::make_choice(condition.id(), Result(then).id(), Result(otherwise).id()));
}

template <std::same_as<Term::Bool> Condition, class Cell, class T>
void set_if(Condition condition, Cell& cell, const T& value) {
  if (may(condition)) cell = choose(condition, Cell(value), cell);
}

}  // namespace lockstep
