#include "builtin.hpp"
#include "lockstep/replay.hpp"
#include "lockstep/storage/ordering.hpp"

namespace lockstep {

void add_storage_model(Catalog& catalog) { catalog.add(model_entry<storage::Model>()); }

}  // namespace lockstep
