#include "prove/pool.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "lockstep/model/violation.hpp"

namespace lockstep::proving {
namespace {

using detail::constant;
using detail::constant_value;
using detail::is_constant;

thread_local Pool* current_pool = nullptr;

/// The range of `a + b`. An end that is open, or too far out to keep, is open in the sum.
Range added(Range a, Range b) {
  constexpr std::int32_t far = Range::endless / 2;
  return {std::min(a.least, b.least) <= -far ? -Range::endless : std::min(a.least + b.least, far),
          std::max(a.most, b.most) >= far ? Range::endless : std::max(a.most + b.most, -far)};
}

Range negated(Range range) { return {-range.most, -range.least}; }

/// Offsets are held to the size of constants, so that sums of a few cannot overflow.
std::int32_t small(std::int64_t value) { return constant_value(constant(value)); }

}  // namespace

std::size_t hash_value(const Node& node) {
  const auto pair = [](std::uint64_t high, std::uint32_t low) { return high << 32 | low; };
  const std::uint64_t first =
      (pair(node.a, node.b) + static_cast<std::uint64_t>(node.op)) * 0x9e3779b97f4a7c15U;
  return (first ^ first >> 29) + pair(node.c, static_cast<std::uint32_t>(node.k)) * 0xd6e8feb86659fd93U;
}

Pool::Pool() : outer_(std::exchange(current_pool, this)), entries_(1) {}

Pool::~Pool() { current_pool = outer_; }

Pool& Pool::current() {
  if (current_pool == nullptr) throw std::logic_error("a Term was used outside a proof");
  return *current_pool;
}

TermId Pool::intern(const Node& node, TermId kind, Range range) {
  if (entries_.size() > index_of(~TermId{0})) throw std::bad_alloc();
  const auto [place, is_new] = made_.try_emplace(node, kind | static_cast<TermId>(entries_.size() << 1));
  if (is_new) {
    entries_.push_back(
        {node, range, has_placeholder(node.a) || has_placeholder(node.b) || has_placeholder(node.c)});
  }
  return place->second;
}

TermId Pool::add_variable(Variable variable) {
  const TermId kind = variable.sort == Variable::Sort::flag ? detail::formula_kind : detail::number_kind;
  const TermId term =
      intern({.op = Op::variable, .k = static_cast<int>(variables_.size())}, kind, variable.range);
  entries_.back().has_placeholder = variable.placeholder;
  variables_.push_back(std::move(variable));
  return term;
}

TermId Pool::conjunction(TermId a, TermId b) {
  if (a > b) std::swap(a, b);
  if (a == false_term || a == negation(b)) return false_term;
  if (a == true_term || a == b) return b;
  if (const Node inner = node(b); inner.op == Op::conjunction) {
    if (inner.a == negation(a) || inner.b == negation(a)) return is_negated(b) ? a : false_term;
    if (!is_negated(b) && (inner.a == a || inner.b == a)) return b;
  }
  return intern({Op::conjunction, a, b}, detail::formula_kind);
}

TermId Pool::choice(TermId condition, TermId then, TermId otherwise) {
  if (is_negated(condition)) return choice(negation(condition), otherwise, then);
  if (condition == false_term || then == otherwise) return otherwise;
  if (is_formula(then)) {
    const Bool test = Bool::of(condition);
    if (then == true_term) return (test || Bool::of(otherwise)).id();
    if (otherwise == true_term) return implies(test, Bool::of(then)).id();
    return ((test && Bool::of(then)) || (!test && Bool::of(otherwise))).id();
  }
  const Range first = range(then);
  const Range second = range(otherwise);
  return intern({Op::choice, condition, then, otherwise}, detail::number_kind,
                {std::min(first.least, second.least), std::max(first.most, second.most)});
}

TermId Pool::decision(TermId atom, TermId then, TermId otherwise) {
  if (then == otherwise) return then;
  if (is_negated(otherwise)) return negation(decision(atom, negation(then), negation(otherwise)));
  return intern({Op::decision, atom, then, otherwise}, detail::formula_kind);
}

TermId Pool::compare(Op op, TermId a, TermId b, std::int32_t k) {
  const Shifted left = shifted(a);
  const Shifted right = shifted(b);
  k = small(std::int64_t{k} + right.by - left.by);
  const Range gap =
      left.base == right.base ? Range{0, 0} : added(range(left.base), negated(range(right.base)));
  if (gap.least > k || (op == Op::equal && gap.most < k)) return false_term;
  if (gap.most <= k && (op == Op::at_most || gap.least == k)) return true_term;
  if (left.base < right.base) return compare_bases({op, left.base, right.base, 0, k});
  if (op == Op::equal) return compare_bases({op, right.base, left.base, 0, -k});
  return negation(compare_bases({op, right.base, left.base, 0, -k - 1}));
}

TermId Pool::compare_bases(const Node& comparison) {
  const auto [op, a, b, unused, k] = comparison;
  if (!is_choice(a) && !is_choice(b)) return intern(comparison, detail::formula_kind);
  if (const auto known = made_.find(comparison); known != made_.end()) return known->second;
  const bool on_right = is_choice(b);
  const Node fork = node(on_right ? b : a);
  // A side that forks on the same condition follows the same branch.
  const Node other = is_choice(a) && node(a).a == fork.a ? node(a) : Node{.b = a, .c = a};
  const TermId then = compare(op, other.b, on_right ? fork.b : b, k);
  const TermId otherwise = compare(op, other.c, on_right ? fork.c : b, k);
  const TermId result = choice(fork.a, then, otherwise);
  made_.emplace(comparison, result);
  return result;
}

TermId Pool::offset(TermId a, std::int32_t k) {
  const auto [base, by] = shifted(a);
  k = small(std::int64_t{k} + by);
  if (is_constant(base)) return constant(k);
  if (k == 0) return base;
  return intern({.op = Op::offset, .a = base, .k = k}, detail::number_kind, added(range(base), {k, k}));
}

TermId Pool::arithmetic(Op op, TermId a, TermId b) {
  const bool adds = op == Op::sum;
  if (is_constant(b)) return offset(a, adds ? constant_value(b) : -constant_value(b));
  if (is_constant(a) && adds) return offset(b, constant_value(a));
  return intern({op, a, b}, detail::number_kind, added(range(a), adds ? range(b) : negated(range(b))));
}

Pool::Shifted Pool::shifted(TermId number) const {
  if (is_constant(number)) return {constant(0), constant_value(number)};
  const Node top = node(number);
  return top.op == Op::offset ? Shifted{top.a, top.k} : Shifted{number, 0};
}

Range Pool::range(TermId number) const {
  if (is_constant(number)) return {constant_value(number), constant_value(number)};
  return entries_[index_of(number)].range;
}

}  // namespace lockstep::proving

namespace lockstep::detail {

using proving::Op;
using proving::Pool;

void refuse_constant() {
  throw BadInput("a constant of a proof must lie between -134,217,728 and 134,217,727");
}

TermId make_and(TermId a, TermId b) { return Pool::current().conjunction(a, b); }
TermId make_choice(TermId condition, TermId then, TermId otherwise) {
  return Pool::current().choice(condition, then, otherwise);
}
TermId make_at_most(TermId a, TermId b) { return Pool::current().compare(Op::at_most, a, b, 0); }
TermId make_equal(TermId a, TermId b) { return Pool::current().compare(Op::equal, a, b, 0); }
TermId make_sum(TermId a, TermId b) { return Pool::current().arithmetic(Op::sum, a, b); }
TermId make_difference(TermId a, TermId b) { return Pool::current().arithmetic(Op::difference, a, b); }

}  // namespace lockstep::detail
