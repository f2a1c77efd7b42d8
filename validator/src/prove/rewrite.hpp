#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "prove/pool.hpp"

namespace lockstep::proving {

/// Rebuilds terms with some of their parts replaced, and so folds what has become constant.
class Rewriter {
 public:
  /// Replaces each placeholder by what `name` gives for it.
  static Rewriter naming(std::function<TermId(TermId placeholder)> name);
  /// Replaces one atom by a truth value.
  static Rewriter assuming(TermId atom, bool truth);
  /// Replaces every variable: by its given value, else by the value in its range that is nearest to 0.
  static Rewriter evaluating(boost::unordered_flat_map<TermId, TermId> values);

  TermId operator()(TermId term);

 private:
  TermId rebuild(TermId term);

  boost::unordered_flat_map<TermId, TermId> done_;
  std::function<TermId(TermId)> replace_variable_;
  bool only_placeholders_ = false;
};

/// The variables that the terms depend on, in the order in which they were made.
std::vector<TermId> variables_of(std::span<const TermId> terms);

/// An atom that a cell's shape depends on: there is none in a constant, a variable or a sum of those.
std::optional<TermId> deciding_atom(TermId cell);

}  // namespace lockstep::proving
