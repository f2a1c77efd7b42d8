#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace lockstep::detail {

inline constexpr std::string_view stdin_name = "<stdin>";

/// What messages and reports call these files.
inline std::vector<std::string> names_of_paths(std::vector<std::string> paths) {
  std::replace(paths.begin(), paths.end(), std::string("-"), std::string(stdin_name));
  return paths;
}

}  // namespace lockstep::detail
