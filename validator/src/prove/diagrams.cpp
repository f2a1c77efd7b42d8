#include "prove/diagrams.hpp"

#include <algorithm>
#include <utility>

namespace lockstep::proving {
namespace {

/// What is left of a diagram where an atom, at or above its root, holds and where it does not.
std::pair<TermId, TermId> branches(TermId diagram, TermId atom) {
  const Node root = Pool::current().node(diagram);
  if (root.a != atom) return {diagram, diagram};
  return is_negated(diagram) ? std::pair(negation(root.b), negation(root.c)) : std::pair(root.b, root.c);
}

}  // namespace

TermId Diagrams::of(TermId formula) {
  if (!is_symbolic(formula)) return formula;
  if (is_negated(formula)) return negation(of(negation(formula)));
  Pool& pool = Pool::current();
  const Node node = pool.node(formula);
  if (node.op == Op::decision) return formula;
  if (node.op != Op::conjunction) return pool.decision(formula, true_term, false_term);
  if (const auto known = converted_.find(formula); known != converted_.end()) return known->second;
  const TermId first = of(node.a);
  const TermId diagram = both(first, of(node.b));
  converted_.emplace(formula, diagram);
  return diagram;
}

TermId Diagrams::both(TermId a, TermId b) {
  if (a > b) std::swap(a, b);
  if (a == false_term || a == negation(b)) return false_term;
  if (a == true_term || a == b) return b;
  const std::uint64_t pair = std::uint64_t{a} << 32 | b;
  if (const auto known = conjoined_.find(pair); known != conjoined_.end()) return known->second;
  Pool& pool = Pool::current();
  const TermId atom = std::max(pool.node(a).a, pool.node(b).a);
  const auto [a_then, a_otherwise] = branches(a, atom);
  const auto [b_then, b_otherwise] = branches(b, atom);
  const TermId then = both(a_then, b_then);
  const TermId diagram = pool.decision(atom, then, both(a_otherwise, b_otherwise));
  conjoined_.emplace(pair, diagram);
  return diagram;
}

}  // namespace lockstep::proving
