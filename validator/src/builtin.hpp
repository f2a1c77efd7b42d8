#pragma once

#include "lockstep/catalog.hpp"

namespace lockstep {

void add_storage_model(Catalog& catalog);
void add_history_models(Catalog& catalog);
void add_explorable_subjects(Catalog& catalog);
void add_provable_subjects(Catalog& catalog);

}  // namespace lockstep
