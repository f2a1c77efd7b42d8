#include "builtin.hpp"
#include "lockstep/mapping/builtin.hpp"

namespace lockstep {

Catalog builtin_models() {
  Catalog catalog;
  add_storage_model(catalog);
  add_history_models(catalog);
  std::vector<MappingEntry> mappings;
  detail::add_storage_history_mapping(mappings);
  detail::add_log_mappings(mappings);
  detail::add_eiger_mapping(mappings);
  for (MappingEntry& mapping : mappings) catalog.add(std::move(mapping));
  return catalog;
}

}  // namespace lockstep
