#include "lockstep/mapping/builtin.hpp"

namespace lockstep::detail {

void add_log_mappings(std::vector<MappingEntry>&) {}

}  // namespace lockstep::detail
