#pragma once

#include "lockstep/catalog.hpp"

namespace lockstep {

/// The whole command line, over the catalog's models, mappings and subjects. Returns the exit code.
int main(int argc, const char* const* argv, const Catalog& catalog);

}  // namespace lockstep
