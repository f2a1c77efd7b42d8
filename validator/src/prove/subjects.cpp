#include "builtin.hpp"

namespace lockstep {

void add_provable_subjects(Catalog&) {}

}  // namespace lockstep
