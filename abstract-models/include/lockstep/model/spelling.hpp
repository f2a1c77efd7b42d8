#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lockstep::detail {

bool equal_ignoring_case(std::string_view a, std::string_view b);

/// The candidate that `word` is probably a misspelling of.
std::optional<std::string> near_miss(std::string_view word, const std::vector<std::string>& candidates);

/// `unknown WHAT "word"; did you mean "near"?`, or all the candidates where none is near.
std::string unknown(std::string_view what, std::string_view word, const std::vector<std::string>& candidates);

/// `a, b and c`, with the given last joint.
std::string listed(const std::vector<std::string>& words, std::string_view joint = "and");

/// `1 step`, `1,200 steps`.
std::string counted(unsigned long long count, std::string_view noun);

}  // namespace lockstep::detail
