#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>

#include "prove/pool.hpp"

namespace lockstep::proving {

/// Formulas as ordered decision diagrams over their atoms. Those that are equal as propositions become one
/// term, so the conditions around a loop stop growing, and the solver is asked about each only once.
/// A diagram is an ordinary term of the pool.
class Diagrams {
 public:
  TermId of(TermId formula);
  /// These two take diagrams.
  TermId both(TermId a, TermId b);
  TermId either(TermId a, TermId b) { return negation(both(negation(a), negation(b))); }

 private:
  boost::unordered_flat_map<TermId, TermId> converted_;
  boost::unordered_flat_map<std::uint64_t, TermId> conjoined_;
};

}  // namespace lockstep::proving
