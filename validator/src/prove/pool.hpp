#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <string>
#include <vector>

#include "lockstep/term.hpp"

namespace lockstep::proving {

using detail::false_term;
using detail::TermId;
using detail::true_term;
using Bool = Term::Bool;
using Int = Term::Int;

/// The values that an integer may take. An end at `endless` is open.
struct Range {
  static constexpr std::int32_t endless = 1 << 29;
  std::int32_t least = -endless;
  std::int32_t most = endless;
};

struct Variable {
  enum class Sort : std::uint8_t { flag, integer, timestamp };
  std::string name;
  Sort sort = Sort::flag;
  Range range;
  /// It stands for a pick until the move that it belongs to is known.
  bool placeholder = false;
};

enum class Op : std::uint8_t {
  falsity,
  variable,     ///< number k
  conjunction,  ///< a and b
  decision,     ///< the formula b if the atom a holds, else c
  at_most,      ///< a <= b + k
  equal,        ///< a = b + k
  offset,       ///< a + k
  sum,          ///< a + b
  difference,   ///< a - b
  choice,       ///< the integer b if a holds, else c
};

/// An operand that is not used is 0.
struct Node {
  Op op = Op::falsity;
  TermId a = 0;
  TermId b = 0;
  TermId c = 0;
  std::int32_t k = 0;

  friend bool operator==(const Node&, const Node&) = default;
  friend std::size_t hash_value(const Node& node);
};

constexpr bool is_formula(TermId term) { return (term & detail::kind_bits) == detail::formula_kind; }
constexpr bool is_number(TermId term) { return (term & detail::kind_bits) == detail::number_kind; }
/// Whether a term has a node, and so depends on a variable.
constexpr bool is_symbolic(TermId term) { return is_number(term) || (is_formula(term) && term > true_term); }
constexpr bool is_negated(TermId term) { return is_formula(term) && (term & 1U) != 0; }
constexpr TermId negation(TermId formula) { return formula ^ 1U; }
constexpr TermId without_negation(TermId term) { return is_negated(term) ? negation(term) : term; }
/// Operands have lower indices than their node.
constexpr std::uint32_t index_of(TermId term) { return (term & ~detail::kind_bits) >> 1; }

/// The terms of one proof, each stored once. While a pool lives, its thread's Term operators add to it.
///
/// Comparisons are pushed through choices and offsets as they are made. Unless a rule adds two unknowns, the
/// solver therefore meets only Boolean structure over atoms `x <= y + k`.
class Pool {
 public:
  Pool();
  ~Pool();
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;

  static Pool& current();

  /// A new variable on each call. Names must differ.
  TermId add_variable(Variable variable);
  TermId conjunction(TermId a, TermId b);
  TermId choice(TermId condition, TermId then, TermId otherwise);
  /// `op` is `at_most` or `equal`.
  TermId compare(Op op, TermId a, TermId b, std::int32_t k);
  TermId offset(TermId a, std::int32_t k);
  /// `op` is `sum` or `difference`.
  TermId arithmetic(Op op, TermId a, TermId b);
  TermId decision(TermId atom, TermId then, TermId otherwise);

  /// By value, since making a term may move the nodes.
  [[nodiscard]] Node node(TermId term) const { return entries_[index_of(term)].node; }
  [[nodiscard]] const Variable& variable(TermId term) const { return variables_[node(term).k]; }
  [[nodiscard]] bool has_placeholder(TermId term) const {
    return is_symbolic(term) && entries_[index_of(term)].has_placeholder;
  }
  [[nodiscard]] std::size_t size() const { return entries_.size(); }

 private:
  struct Entry {
    Node node;
    Range range;
    bool has_placeholder = false;
  };
  struct Shifted {
    TermId base;
    std::int32_t by;
  };

  TermId intern(const Node& node, TermId kind, Range range = {});
  TermId compare_bases(const Node& comparison);
  [[nodiscard]] Shifted shifted(TermId number) const;
  [[nodiscard]] Range range(TermId number) const;
  [[nodiscard]] bool is_choice(TermId number) const {
    return is_number(number) && node(number).op == Op::choice;
  }

  Pool* outer_;
  std::vector<Entry> entries_;
  std::vector<Variable> variables_;
  boost::unordered_flat_map<Node, TermId> made_;
};

}  // namespace lockstep::proving
