#pragma once

#include <string>

namespace lockstep::detail {

/// A whole small file as UTF-8, from any encoding or compression that a trace may have. Throws ReadError.
std::string read_text_file(const std::string& path);

}  // namespace lockstep::detail
