#include <cstring>
#include <fstream>

#include "lockstep/internal/merged_reports.hpp"
#include "operands.hpp"
#include "output.hpp"
#include "report_files.hpp"

namespace lockstep::cli {
namespace {

std::vector<std::string> expected_traces(const Arguments& arguments) {
  std::vector<std::string> traces;
  if (const auto given = arguments.options.find("--expect"); given != arguments.options.end())
    traces = given->second;
  if (!arguments.has("--expect-list")) return files_under(traces);
  const std::string path = arguments.text("--expect-list");
  std::ifstream list(path);
  bool first = true;
  for (std::string line; std::getline(list, line); first = false) {
    if (first && line.starts_with("\xef\xbb\xbf")) line.erase(0, 3);
    if (line.ends_with('\r')) line.pop_back();
    if (!line.empty()) traces.push_back(line);
  }
  if (!list.eof()) throw BadInput(path + ": cannot read: " + std::strerror(errno));
  return files_under(traces);
}

Verdict run_merge(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  const std::vector<std::string> files = files_under(arguments.operands);
  const std::vector<std::string> expected = expected_traces(arguments);
  std::vector<std::string> inputs = files;
  inputs.insert(inputs.end(), expected.begin(), expected.end());
  inputs.push_back(arguments.text("--expect-list"));
  ReportFiles outputs(arguments, inputs);

  MergedReports merged;
  for (const std::string& file : files) merged.add_file(file);
  for (const std::string& trace : expected) merged.expect(trace);

  if (arguments.has("--json")) {
    print_report(merged.combined(), true);
  } else {
    for (const Report& report : merged.reports()) {
      if (report.violation) print(render_text(report) + '\n');
    }
    print(render_summary(merged.reports()));
    for (const std::string& warning : merged.warnings()) print("warning: " + printable(warning) + '\n');
  }
  return outputs.write(worst_of(merged.reports()), merged.reports(), {});
}

}  // namespace

void add_merge_command(Commands& commands) {
  std::vector<Option> options{
      {"--expect", "TRACE", "A trace, or a folder of traces, that must have a report", true},
      {"--expect-list", "FILE", "A file that names such traces, one to a line"}};
  for (Option& option : report_options()) options.push_back(std::move(option));
  commands.push_back({"merge", "Combine the JSON reports of many runs; each is a file or a folder of files",
                      "REPORT", Command::Operands::many, options, run_merge});
}

}  // namespace lockstep::cli
