// Apart from builtin_models, so that a program which needs no subjects does not link the prover.

#include "builtin.hpp"

namespace lockstep {

Catalog builtin_catalog() {
  Catalog catalog = builtin_models();
  add_explorable_subjects(catalog);
  add_provable_subjects(catalog);
  return catalog;
}

}  // namespace lockstep
