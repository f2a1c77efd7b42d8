#include "lockstep/mapping/builtin.hpp"
#include "logs/logs.hpp"

namespace lockstep::detail {

void add_log_mappings(std::vector<MappingEntry>& mappings) {
  mappings.push_back(lockstep::mappings::chronos_mapping());
  mappings.push_back(lockstep::mappings::jepsen_mapping());
}

}  // namespace lockstep::detail
