#pragma once

#include <string>
#include <vector>

#include "lockstep/internal/excerpt.hpp"

namespace lockstep {

/// One self-contained page, under 2 MB. `excerpts` has one entry for each report, or none.
std::string render_html(const std::vector<Report>& reports, const std::vector<Excerpt>& excerpts);

/// The places of the reports that a page may show in full, and so needs excerpts of.
std::vector<std::size_t> reports_shown_in_full(const std::vector<Report>& reports);

/// One test case for each report.
std::string render_junit(const std::vector<Report>& reports);

/// A table with a line for each report, and the totals.
std::string render_summary(const std::vector<Report>& reports);

/// `3 traces: 1 violation, 2 refine`.
std::string totals_of(const std::vector<Report>& reports);

Verdict worst_of(const std::vector<Report>& reports);

}  // namespace lockstep
