#pragma once

#include <string>
#include <vector>

#include "lockstep/mapping/mapping.hpp"

namespace lockstep::detail {

void add_storage_history_mapping(std::vector<MappingEntry>& mappings);
/// `chronos` and `jepsen`.
void add_log_mappings(std::vector<MappingEntry>& mappings);
void add_eiger_mapping(std::vector<MappingEntry>& mappings);

/// Throws BadInput with `file:line` and the cause.
MappingEntry load_toml_mapping(const std::string& path);

}  // namespace lockstep::detail
