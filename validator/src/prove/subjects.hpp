#pragma once

#include "lockstep/catalog.hpp"

namespace lockstep::proving {

void add_storage_proof(Catalog& catalog);
void add_kvs_subjects(Catalog& catalog);
void add_eiger_subjects(Catalog& catalog);

}  // namespace lockstep::proving
