#include "lockstep/internal/shrink.hpp"
#include "operands.hpp"
#include "output.hpp"
#include "report_files.hpp"

namespace lockstep::cli {
namespace {

Verdict run_shrink(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  CheckOptions options = check_options(invocation);
  const std::vector<std::string> files = files_under(arguments.operands);
  if (files.size() > 1 && options.read.merge_by.empty())
    throw BadInput("shrink takes one trace; add --merge-by if the files are one");
  const bool to_file = arguments.has("--output");
  if (!to_file && arguments.has("--json"))
    throw BadInput("shrink --json needs --output FILE, because standard output is the report");

  std::vector<std::string> inputs = files;
  inputs.push_back(options.mapping);
  std::optional<OutputFile> output;
  if (to_file) output.emplace(arguments.text("--output"), inputs);
  ReportFiles outputs(arguments, files);

  ProgressLine progress;
  options.progress = progress_of_reading(progress);
  const Shrunk shrunk = shrink(with_mapping_loaded(invocation.catalog, options.mapping), options, files,
                               to_file ? arguments.text("--output") : "<stdout>");
  progress.clear();

  std::string text;
  for (const std::string& event : shrunk.events) text += event + '\n';
  if (!output) {
    print(text);
    diagnose(render_text(shrunk.report));
  } else {
    output->write(text);
    if (!shrunk.events.empty()) output->commit();
    print_report(shrunk.report, arguments.has("--json"));
  }
  return outputs.write(shrunk.report.verdict, {shrunk.report},
                       {excerpt_of_lines(shrunk.events, shrunk.report)});
}

}  // namespace

void add_shrink_command(Commands& commands) {
  std::vector<Option> options = checking_options();
  options.push_back({"--output", "FILE", "Where to write the small trace (default: standard output)"});
  for (Option& option : report_options()) options.push_back(std::move(option));
  commands.push_back({"shrink", "Write a small trace that fails in the same way, and report its violation",
                      "TRACE", Command::Operands::many, options, run_shrink});
}

}  // namespace lockstep::cli
