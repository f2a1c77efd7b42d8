#include "lockstep/mapping/builtin.hpp"

namespace lockstep::detail {

void add_storage_history_mapping(std::vector<MappingEntry>&) {}

}  // namespace lockstep::detail
