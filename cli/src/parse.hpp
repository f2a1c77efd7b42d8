#pragma once

#include "command.hpp"

namespace lockstep::cli {

struct Parsed {
  const Command* command = nullptr;  ///< null where `text` is all that was asked for
  Arguments arguments;
  std::string text;  ///< the help or the version
};

/// Throws BadInput for bad usage.
Parsed parse(int argc, const char* const* argv, const Commands& commands, const std::string& version);

}  // namespace lockstep::cli
