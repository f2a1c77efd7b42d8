#include "command.hpp"

namespace lockstep::cli {

void add_mapping_commands(Commands&) {}

}  // namespace lockstep::cli
