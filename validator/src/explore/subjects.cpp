#include "builtin.hpp"

namespace lockstep {

void add_explorable_subjects(Catalog&) {}

}  // namespace lockstep
