#include "command.hpp"

namespace lockstep::cli {

void add_prove_commands(Commands&) {}

}  // namespace lockstep::cli
