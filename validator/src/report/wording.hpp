#pragma once

#include <array>
#include <string>
#include <string_view>

#include "lockstep/report.hpp"

// Wording that the text, JSON, HTML and JUnit forms of a report share.

namespace lockstep {

/// The version of the JSON report.
inline constexpr std::uint64_t report_format = 1;

/// The action, actor and rest of a Cause::step.
std::array<std::string, 3> step_parts(std::string_view step);
std::string step_on_one_line(std::string_view step);

/// The violation's message with its hint, or the report's own.
std::string full_message(const Report& report);
/// The violation's message, led by the anomaly's name.
std::string named_message(const Violation& violation);
/// The trace's files, or for a report on no trace, its model.
std::string trace_name(const Report& report);
/// A row for each report.
Table summary_table(const std::vector<Report>& reports);
/// `storage, guard read-value`.
std::string obligation_label(const Report& report, const Violation& violation);
/// Who is at fault, as a sentence.
std::string blame_sentence(const Report& report, const Violation& violation);
/// What a pass checked.
std::string pass_summary(const Report& report);
/// A table's cell or a fact's value: text bare, large integers in groups.
std::string cell_text(const Value& value);
/// The causes, in the order of their lines.
std::vector<Cause> causes_in_order(const Violation& violation);

}  // namespace lockstep
