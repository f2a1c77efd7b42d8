#pragma once

#include <string>
#include <vector>

namespace lockstep::cli {

/// The operands, with each folder replaced by the files under it, sorted. Hidden files are left out, and so
/// are those that end in .toml, .md, .html or .xml, which are no traces. A folder with no other file, or one
/// that cannot be read, stays as it is, so that it gets a report of its own.
std::vector<std::string> files_under(const std::vector<std::string>& operands);

}  // namespace lockstep::cli
