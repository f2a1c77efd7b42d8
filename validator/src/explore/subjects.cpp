#include "explore/subjects.hpp"

#include "builtin.hpp"

namespace lockstep {

void add_explorable_subjects(Catalog& catalog) {
  catalog.add(exploring::storage_subject());
  catalog.add(exploring::sharded_subject());
}

}  // namespace lockstep
