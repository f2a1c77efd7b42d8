#include <fmt/core.h>

#include <filesystem>

#include "lockstep/generate.hpp"
#include "lockstep/model/spelling.hpp"
#include "output.hpp"
#include "output_file.hpp"

namespace lockstep::cli {
namespace {

std::optional<std::uint64_t> positive_count(const Arguments& arguments, std::string_view option,
                                            std::uint64_t most = UINT64_MAX) {
  const std::optional<std::uint64_t> count = arguments.count(option);
  if (count == 0) throw BadInput(fmt::format("{} must be at least 1", option));
  if (count > most) throw BadInput(fmt::format("{} must be at most {}", option, most));
  return count;
}

std::function<void(const ExploreProgress&)> progress_on(ProgressLine& line) {
  return [&line](const ExploreProgress& progress) {
    if (!line.due()) return;
    if (progress.states == 0) return line.show(detail::counted(progress.runs, "run"));
    const std::string depth = progress.depth == 0 ? "" : fmt::format("depth {}: ", progress.depth);
    line.show(fmt::format("{}{} found, {} to expand", depth, detail::counted(progress.states, "state"),
                          detail::counted(progress.waiting, "state")));
  };
}

std::string as_file_text(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text.append(line) += '\n';
  return text;
}

ExploreOptions explore_options(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  if (arguments.has("--seed") && !arguments.has("--simulate")) throw BadInput("--seed goes with --simulate");
  ExploreOptions options{
      .subject = arguments.operands.front(),
      .settings = arguments.settings(),
      .against = arguments.text("--against"),
      .fault = arguments.text("--fault"),
      .symmetry = arguments.has("--symmetry"),
      .threads = static_cast<unsigned>(positive_count(arguments, "--threads", 1024).value_or(0)),
      .timeout = arguments.seconds("--timeout"),
      .memory = arguments.bytes("--memory"),
      .max_depth = positive_count(arguments, "--depth"),
      .simulate = positive_count(arguments, "--simulate"),
      .seed = arguments.count("--seed").value_or(1),
      .permissiveness = arguments.has("--permissiveness"),
      .versus = arguments.settings("--versus"),
      .anomaly = arguments.text("--anomaly"),
      .stop = &invocation.interrupted};
  for (const std::string_view option : {"--against", "--fault", "--anomaly"}) {
    if (arguments.has(option) && arguments.text(option).empty())
      throw BadInput(fmt::format("{} needs a name", option));
  }
  if (arguments.has("--counterexample")) options.trace_name = arguments.text("--counterexample");
  return options;
}

Verdict run_explore(const Invocation& invocation) {
  ExploreOptions options = explore_options(invocation);
  // Opened first, so that a bad path does not come to light after hours of search.
  std::optional<OutputFile> file;
  if (invocation.arguments.has("--counterexample"))
    file.emplace(options.trace_name, std::vector<std::string>{});
  ProgressLine line;
  options.progress = progress_on(line);
  Exploration result = explore(invocation.catalog, options);
  line.clear();
  if (file && !result.trace.empty()) {
    file->write(as_file_text(result.trace));
    file->commit();
    result.report.facts.push_back({"counterexample", "counterexample", Value::text(options.trace_name)});
  } else if (file && result.report.violation) {
    result.report.warnings.push_back(fmt::format("{} gives no trace of this run, so {} was not written",
                                                 options.subject, options.trace_name));
  }
  return publish(invocation, result.report, result.trace);
}

GenerateOptions generate_options(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  if (arguments.operands.front() != "storage") {
    throw BadInput("tests can be generated only for storage, not " +
                   describe(Value::text(arguments.operands.front())));
  }
  if (arguments.has("--seed") && !arguments.has("--sample")) throw BadInput("--seed goes with --sample");
  const std::string cover = arguments.has("--cover") ? arguments.text("--cover") : "states";
  if (cover != "states" && cover != "transitions") {
    throw BadInput("--cover must be states or transitions, not " + describe(Value::text(cover)));
  }
  return {.settings = arguments.settings(),
          .cover = cover == "states" ? GenerateOptions::Cover::states : GenerateOptions::Cover::transitions,
          .sample = positive_count(arguments, "--sample"),
          .seed = arguments.count("--seed").value_or(1),
          .timeout = arguments.seconds("--timeout"),
          .memory = arguments.bytes("--memory"),
          .stop = &invocation.interrupted};
}

/// Files of an earlier run would pass for part of this one, so the folder must hold nothing.
std::filesystem::path empty_folder(const std::string& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) throw BadInput(fmt::format("cannot create the folder {}: {}", path, error.message()));
  if (!std::filesystem::is_empty(path, error))
    throw BadInput(fmt::format("the folder {} is not empty", path));
  return path;
}

Verdict run_generate(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  GenerateOptions options = generate_options(invocation);
  std::optional<OutputFile> file;
  if (arguments.has("--output")) file.emplace(arguments.text("--output"), std::vector<std::string>{});
  std::optional<std::filesystem::path> folder;
  if (arguments.has("--folder")) folder = empty_folder(arguments.text("--folder"));
  const bool printing = !file && !folder && !arguments.has("--json");

  ProgressLine line;
  options.progress = progress_on(line);
  const auto write_test = [&](std::uint64_t number, const std::vector<std::string>& lines) {
    line.clear();
    const std::string text = as_file_text(lines);
    if (printing) print(text);
    if (file) file->write(text);
    if (!folder) return;
    OutputFile own_file((*folder / fmt::format("test-{:06}.jsonl", number)).string(), {});
    own_file.write(text);
    own_file.commit();
  };
  Report report = generate_storage_tests(invocation.catalog, options, write_test);
  line.clear();
  if (file && report.verdict == Verdict::refines) file->commit();
  if (!file && !folder && !printing)
    report.warnings.emplace_back("the tests were only counted; --output keeps them");
  if (printing) {
    diagnose(render_text(report));
  } else {
    print_report(report, arguments.has("--json"));
  }
  return report.verdict;
}

}  // namespace

void add_explore_commands(Commands& commands) {
  const Option bound{"--set", "NAME=VALUE", "Set a bound of the subject; `lockstep list` names them", true};
  const Option timeout{"--timeout", "SECONDS", "Give up after this long"};
  const Option memory{"--memory", "SIZE",
                      "Give up at this much memory, such as 2G; default two thirds of what is free"};
  std::vector<Option> exploring{
      bound,
      {"--against", "MODEL", "Check that the subject refines this model, in place of its own invariants"},
      {"--symmetry", "", "Visit one of the states that differ only in names"},
      {"--fault", "NAME", "Plant one of the subject's faults"},
      {"--counterexample", "FILE", "Save a counterexample as a trace"},
      {"--anomaly", "NAME", "Search on past other violations for one of this name, such as fractured-read"},
      {"--threads", "N", "Use this many threads; default one for each core"},
      timeout,
      memory,
      {"--depth", "N", "Give up at this depth; with --simulate, end each run there (default 200)"},
      {"--simulate", "N", "Take this many random runs in place of the search"},
      {"--seed", "N", "Seed the random runs; default 1"},
      {"--permissiveness", "", "Compare the histories reached with those that the model allows"},
      {"--versus", "NAME=VALUE", "Explore again with this setting, and list the histories that differ",
       true}};
  for (Option& option : report_options()) exploring.push_back(std::move(option));
  commands.push_back({"explore", "Visit every state of a bounded subject", "SUBJECT", Command::Operands::one,
                      exploring, run_explore});
  commands.push_back({"generate",
                      "Write tests that cover the bounded Storage model",
                      "SUBJECT",
                      Command::Operands::one,
                      {bound,
                       {"--output", "FILE", "Write the tests to this file, in place of standard output"},
                       {"--folder", "FOLDER", "Write each test to a file of its own, in this empty folder"},
                       {"--cover", "WHAT", "Cover all `states` (the default) or all `transitions`"},
                       {"--sample", "N", "Keep only this many tests, chosen at random"},
                       {"--seed", "N", "Seed the sample; default 1"},
                       timeout,
                       memory},
                      run_generate});
}

}  // namespace lockstep::cli
