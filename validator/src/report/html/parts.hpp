#pragma once

#include <string>
#include <string_view>

#include "lockstep/internal/excerpt.hpp"

// The parts of the HTML page. Each takes users' text as it is and returns markup.

namespace lockstep::html {

/// Limits on the escaped length of users' text, which keep the page small.
inline constexpr std::size_t label_bytes = 48;
inline constexpr std::size_t sentence_bytes = 600;
inline constexpr std::size_t event_bytes = 1500;

extern const std::string_view style_sheet;

/// The lanes of steps, and the panel that shows the selected one. `id` is unique to the report.
std::string timeline(const Report& report, const Excerpt& excerpt, const std::string& id);
std::string cycle_figure(const Report& report, const std::vector<Dependency>& edges, const std::string& id);
std::string versions_figure(const Report& report, const KeyHistory& history);

}  // namespace lockstep::html
