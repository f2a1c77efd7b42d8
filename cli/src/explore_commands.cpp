#include "command.hpp"

namespace lockstep::cli {

void add_explore_commands(Commands&) {}

}  // namespace lockstep::cli
