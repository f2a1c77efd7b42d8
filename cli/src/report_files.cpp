#include "report_files.hpp"

#include <filesystem>

#include "output.hpp"

namespace lockstep::cli {

std::vector<Option> report_options() {
  return {{"--html", "FILE", "Also write the report as one self-contained page"},
          {"--junit", "FILE", "Also write the report as JUnit XML, for CI systems"}};
}

void require_distinct_outputs(const Arguments& arguments) {
  std::map<std::filesystem::path, std::string> option_of;
  for (const std::string option : {"--html", "--junit", "--output", "--counterexample"}) {
    if (!arguments.has(option)) continue;
    std::error_code ignored;
    const auto path = std::filesystem::weakly_canonical(
        std::filesystem::absolute(arguments.text(option), ignored), ignored);
    const auto [known, is_new] = option_of.emplace(path, option);
    if (!is_new && !path.empty() && !std::filesystem::is_character_file(path, ignored)) {
      throw BadInput(known->second + " and " + option + " name the same file, " + arguments.text(option));
    }
  }
}

ReportFiles::ReportFiles(const Arguments& arguments, std::vector<std::string> inputs) {
  if (arguments.has("--mapping")) inputs.push_back(arguments.text("--mapping"));
  if (arguments.has("--html")) html_.emplace(arguments.text("--html"), inputs);
  if (arguments.has("--junit")) junit_.emplace(arguments.text("--junit"), inputs);
}

Verdict ReportFiles::write(Verdict verdict, const std::vector<Report>& reports,
                           const std::vector<Excerpt>& excerpts) {
  const auto finish = [&](OutputFile& file, const std::string& content) {
    try {
      file.write(content);
      file.commit();
    } catch (const BadInput& failure) {
      print_report({.message = failure.what()}, false);
      verdict = worse(verdict, Verdict::error);
    }
  };
  if (html_) finish(*html_, render_html(reports, excerpts));
  if (junit_) finish(*junit_, render_junit(reports));
  return verdict;
}

Verdict publish(const Invocation& invocation, const Report& report, const std::vector<std::string>& trace) {
  ReportFiles files(invocation.arguments, {});
  print_report(report, invocation.arguments.has("--json"));
  return files.write(report.verdict, {report},
                     {files.wants_excerpts() ? excerpt_of_lines(trace, report) : Excerpt()});
}

}  // namespace lockstep::cli
