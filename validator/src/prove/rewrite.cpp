#include "prove/rewrite.hpp"

#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>

namespace lockstep::proving {

Rewriter Rewriter::naming(std::function<TermId(TermId)> name) {
  Rewriter rewriter;
  rewriter.replace_variable_ = std::move(name);
  rewriter.only_placeholders_ = true;
  return rewriter;
}

Rewriter Rewriter::assuming(TermId atom, bool truth) {
  Rewriter rewriter;
  rewriter.done_[atom] = Bool(truth).id();
  return rewriter;
}

Rewriter Rewriter::evaluating(boost::unordered_flat_map<TermId, TermId> values) {
  Rewriter rewriter;
  rewriter.done_ = std::move(values);
  rewriter.replace_variable_ = [](TermId variable) {
    const Range range = Pool::current().variable(variable).range;
    return is_formula(variable) ? false_term : detail::constant(std::clamp(0, range.least, range.most));
  };
  return rewriter;
}

TermId Rewriter::operator()(TermId term) {
  if (!is_symbolic(term) || (only_placeholders_ && !Pool::current().has_placeholder(term))) return term;
  if (is_negated(term)) return negation((*this)(negation(term)));
  if (const auto known = done_.find(term); known != done_.end()) return known->second;
  const TermId rebuilt = rebuild(term);
  done_.emplace(term, rebuilt);
  return rebuilt;
}

TermId Rewriter::rebuild(TermId term) {
  Pool& pool = Pool::current();
  const Node node = pool.node(term);
  const TermId a = (*this)(node.a);
  const TermId b = (*this)(node.b);
  switch (node.op) {
    case Op::falsity:
      break;
    case Op::variable:
      return replace_variable_ ? replace_variable_(term) : term;
    case Op::conjunction:
      return pool.conjunction(a, b);
    case Op::decision:
    case Op::choice:
      return pool.choice(a, b, (*this)(node.c));
    case Op::at_most:
    case Op::equal:
      return pool.compare(node.op, a, b, node.k);
    case Op::offset:
      return pool.offset(a, node.k);
    case Op::sum:
    case Op::difference:
      return pool.arithmetic(node.op, a, b);
  }
  return term;
}

std::vector<TermId> variables_of(std::span<const TermId> terms) {
  const Pool& pool = Pool::current();
  boost::unordered_flat_set<TermId> seen;
  std::vector<TermId> waiting(terms.begin(), terms.end());
  std::vector<TermId> variables;
  while (!waiting.empty()) {
    const TermId term = without_negation(waiting.back());
    waiting.pop_back();
    if (!is_symbolic(term) || !seen.insert(term).second) continue;
    const Node node = pool.node(term);
    if (node.op == Op::variable) variables.push_back(term);
    waiting.insert(waiting.end(), {node.a, node.b, node.c});
  }
  std::ranges::sort(variables, {}, index_of);
  return variables;
}

std::optional<TermId> deciding_atom(TermId cell) {
  if (!is_symbolic(cell)) return std::nullopt;
  const Node node = Pool::current().node(cell);
  if (is_formula(cell) && node.op != Op::conjunction && node.op != Op::decision)
    return without_negation(cell);
  const std::optional<TermId> first = deciding_atom(node.a);
  return first ? first : deciding_atom(node.b);
}

}  // namespace lockstep::proving
