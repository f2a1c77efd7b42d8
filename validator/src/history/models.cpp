#include "builtin.hpp"

namespace lockstep {

void add_history_models(Catalog&) {}

}  // namespace lockstep
