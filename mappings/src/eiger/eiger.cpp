#include "lockstep/mapping/builtin.hpp"

namespace lockstep::detail {

void add_eiger_mapping(std::vector<MappingEntry>&) {}

}  // namespace lockstep::detail
