#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "lockstep/internal/formats.hpp"
#include "report/markup.hpp"
#include "report/wording.hpp"

namespace lockstep {
namespace {

std::string junit_case(const Report& report) {
  std::string text;
  std::istringstream lines(render_text(report));
  for (std::string line; std::getline(lines, line);) text += escaped(line) + '\n';

  std::string xml =
      fmt::format(R"(    <testcase classname="{}" name="{}")",
                  escaped(report.model.empty() ? "lockstep" : report.model), escaped(trace_name(report)));
  if (report.violation && report.violation->origin.file < report.files.size()) {
    const Origin origin = report.violation->origin;
    xml += fmt::format(R"( file="{}" line="{}")", escaped(report.files[origin.file]),
                       std::uint64_t{origin.line});
  }
  if (report.verdict == Verdict::refines)
    return fmt::format("{}>\n      <system-out>{}</system-out>\n    </testcase>\n", xml, text);
  // An inconclusive check is an error, not skipped: CI systems show a skipped case as a success.
  const char* element = report.verdict == Verdict::violation ? "failure" : "error";
  const std::string type = report.violation ? report.violation->clause : to_string(report.verdict);
  return fmt::format("{0}>\n      <{1} type=\"{2}\" message=\"{3}\">{4}</{1}>\n    </testcase>\n", xml,
                     element, escaped(type), escaped(full_message(report)), text);
}

}  // namespace

std::string render_junit(const std::vector<Report>& reports) {
  const auto count = [&](Verdict verdict) {
    return std::count_if(reports.begin(), reports.end(),
                         [&](const Report& report) { return report.verdict == verdict; });
  };
  const std::string totals =
      fmt::format(R"(name="lockstep" tests="{}" failures="{}" errors="{}")", reports.size(),
                  count(Verdict::violation), count(Verdict::error) + count(Verdict::inconclusive));
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite {0}>\n", totals);
  for (const Report& report : reports) xml += junit_case(report);
  return xml + "  </testsuite>\n</testsuites>\n";
}

}  // namespace lockstep
