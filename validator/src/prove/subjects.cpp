#include "prove/subjects.hpp"

#include "builtin.hpp"

namespace lockstep {

void add_provable_subjects(Catalog& catalog) {
  proving::add_storage_proof(catalog);
  proving::add_kvs_subjects(catalog);
  proving::add_eiger_subjects(catalog);
}

}  // namespace lockstep
