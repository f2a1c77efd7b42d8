#include "lockstep/mapping/builtin.hpp"

namespace lockstep::detail {

MappingEntry load_toml_mapping(const std::string& path) { throw BadInput(path + ": cannot load mappings"); }

}  // namespace lockstep::detail
