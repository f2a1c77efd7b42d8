#include <fmt/format.h>

#include <algorithm>

#include "lockstep/internal/formats.hpp"
#include "lockstep/model/spelling.hpp"
#include "report/wording.hpp"

namespace lockstep {

Verdict worst_of(const std::vector<Report>& reports) {
  Verdict verdict = reports.empty() ? Verdict::inconclusive : Verdict::refines;
  for (const Report& report : reports) verdict = worse(verdict, report.verdict);
  return verdict;
}

std::string totals_of(const std::vector<Report>& reports) {
  std::vector<std::string> parts;
  for (const Verdict verdict :
       {Verdict::violation, Verdict::error, Verdict::inconclusive, Verdict::refines}) {
    const auto count = static_cast<std::uint64_t>(std::count_if(
        reports.begin(), reports.end(), [&](const Report& report) { return report.verdict == verdict; }));
    if (count == 0) continue;
    const bool is_noun = verdict == Verdict::violation || verdict == Verdict::error;
    const char* word = verdict == Verdict::inconclusive ? "inconclusive" : count == 1 ? "refines" : "refine";
    parts.push_back(is_noun ? detail::counted(count, to_string(verdict))
                            : fmt::format("{} {}", fmt::group_digits(count), word));
  }
  return fmt::format("{}: {}", detail::counted(reports.size(), "trace"), fmt::join(parts, ", "));
}

Table summary_table(const std::vector<Report>& reports) {
  Table table{"traces", "Summary", {"trace", "model", "verdict", "events", "steps", "detail"}, {}};
  for (const Report& report : reports) {
    std::string detail = report.verdict == Verdict::refines ? "" : report.message;
    if (const auto& violation = report.violation) {
      const std::string place = report.files.size() > 1
                                    ? report.place(violation->origin)
                                    : fmt::format("line {}", std::uint64_t{violation->origin.line});
      detail =
          fmt::format("{}, {}", place, violation->anomaly.empty() ? violation->clause : violation->anomaly);
    }
    table.rows.push_back({Value::text(trace_name(report)), Value::text(report.model),
                          Value::text(to_string(report.verdict)), Value::integer(report.events),
                          Value::integer(report.steps), Value::text(detail)});
  }
  return table;
}

std::string render_summary(const std::vector<Report>& reports) {
  return render_text({summary_table(reports)}) + totals_of(reports) + '\n';
}

}  // namespace lockstep
