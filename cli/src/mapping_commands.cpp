#include <fmt/format.h>

#include <filesystem>

#include "lockstep/mapping/draft.hpp"
#include "lockstep/model/spelling.hpp"
#include "output.hpp"
#include "output_file.hpp"

namespace lockstep::cli {
namespace {

/// Stands in for a model, so that `map` reads, maps and fails exactly as `check` does.
class StepPrinter final : public Checker {
 public:
  StepPrinter(std::string& lines, std::vector<std::string> files) : lines_(lines), files_(std::move(files)) {}

  void take(const Step& step) override {
    append_json(lines_, step.json);
    if (!files_.empty()) {
      lines_.back() = ',';
      lines_ += "\"mapped_from\":";
      append_json(lines_, Json::string(fmt::format("{}:{}", files_[step.origin.file],
                                                   std::uint64_t{step.origin.line})));
      lines_ += '}';
    }
    lines_ += '\n';
    ++steps_;
  }
  void finish(bool /*whole*/) override {}
  void summarize(Report& report) const override { report.steps = steps_; }

 private:
  std::string& lines_;
  std::vector<std::string> files_;  ///< empty unless each step is to name its event
  std::uint64_t steps_ = 0;
};

/// For a command whose product may be on standard output. It has checked nothing, so it does not say
/// `refines`.
Verdict tell(const Invocation& invocation, const Report& report) {
  if (invocation.arguments.has("--json")) {
    print_report(report, true);
  } else if (report.verdict != Verdict::refines) {
    diagnose(render_text(report));
  } else {
    for (const std::string& warning : report.warnings) diagnose("warning: " + printable(warning));
    if (!report.message.empty()) diagnose(printable(report.message));
  }
  return report.verdict;
}

void require_room_for_json(const Arguments& arguments) {
  if (arguments.has("--json") && !arguments.has("--output")) {
    throw BadInput("with --json, standard output is the report, so name a file with --output");
  }
}

Catalog with_printer(const Invocation& invocation, const CheckOptions& options, std::string& lines) {
  const MappingEntry mapping = invocation.catalog.mapping(options.mapping);
  const std::string& model_name = options.model.empty() ? mapping.model : options.model;
  if (model_name.empty()) throw BadInput(options.mapping + " names no model; name one with --model");
  ModelEntry printer = invocation.catalog.model(model_name);
  const auto files =
      invocation.arguments.has("--origins") ? invocation.arguments.operands : std::vector<std::string>();
  printer.make = [&lines, files](const ModelOptions&) { return std::make_unique<StepPrinter>(lines, files); };
  Catalog catalog;
  catalog.add(std::move(printer));
  catalog.add(mapping);
  return catalog;
}

Verdict run_map(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  CheckOptions options = check_options(invocation);
  if (options.mapping.empty()) throw BadInput("name the mapping with --mapping; `lockstep init` drafts one");
  require_room_for_json(arguments);
  std::string lines;
  const Catalog catalog = with_printer(invocation, options, lines);

  std::vector<std::string> inputs = arguments.operands;
  inputs.push_back(options.mapping);
  const auto file =
      arguments.has("--output") ? std::make_unique<OutputFile>(arguments.text("--output"), inputs) : nullptr;
  const auto flush = [&] {
    file ? file->write(lines) : print(lines);
    lines.clear();
  };
  options.progress = [&](std::uint64_t, const ReadStatus&) { flush(); };
  Report report = check_trace(catalog, options, arguments.operands);
  if (report.verdict != Verdict::refines && report.steps > 0) {
    // Whoever checks these steps must not take them for the whole trace.
    lines += "{\"lockstep_gap\":\"the mapping stopped here\"}\n";
  }
  flush();
  if (file && report.verdict == Verdict::refines) {
    file->commit();
    report.message =
        fmt::format("wrote {} to {}", detail::counted(report.steps, "step"), arguments.text("--output"));
  }
  return tell(invocation, report);
}

Verdict run_init(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  if (!arguments.has("--model")) throw BadInput("name the model to map to with --model; see `lockstep list`");
  require_room_for_json(arguments);
  const ModelEntry& model = invocation.catalog.model(arguments.text("--model"));
  const std::string output = arguments.text("--output");
  if (std::filesystem::is_regular_file(output)) {
    throw BadInput(output + " exists, and may hold a finished mapping; remove it or name another file");
  }
  ReadOptions reading = read_options(invocation);
  reading.allow_truncated = true;
  const auto source = open_trace(arguments.operands, reading);
  const detail::Draft draft =
      detail::draft_mapping(*source, model.name, model.schema, arguments.text("--event"));
  if (draft.events == 0)
    throw BadInput(detail::listed(arguments.operands) + ": there is no event to draft a mapping from");

  if (output.empty()) {
    print(draft.toml);
  } else {
    OutputFile file(output, arguments.operands);
    file.write(draft.toml);
    file.commit();
  }
  Report report{
      .verdict = Verdict::refines, .model = model.name, .files = arguments.operands, .events = draft.events};
  report.message =
      fmt::format("drafted {} from {}, with {} to fill in", detail::counted(draft.rules, "step"),
                  detail::counted(draft.events, "event"), detail::counted(draft.blanks, "place"));
  if (invocation.interrupted)
    report.warnings.emplace_back("interrupted, so later kinds of event are missing");
  return tell(invocation, report);
}

std::vector<Option> and_reading_options(std::vector<Option> options) {
  for (Option& option : reading_options()) options.push_back(std::move(option));
  return options;
}

}  // namespace

void add_mapping_commands(Commands& commands) {
  commands.push_back(
      {"map", "Print the steps that a mapping makes of a log, as a native trace", "TRACE",
       Command::Operands::many,
       and_reading_options(
           {{"--mapping", "MAPPING", "A TOML file or a built-in mapping"},
            {"--model", "MODEL", "The model to map to; it overrides the mapping's own"},
            {"--output", "FILE", "Write the steps to this file, if the whole log can be mapped"},
            {"--origins", "", "Give each step the file and line of its event"}}),
       run_map});
  commands.push_back(
      {"init", "Draft a mapping from the events of a log", "TRACE", Command::Operands::many,
       and_reading_options({{"--model", "MODEL", "The model to map to"},
                            {"--event", "POINTER", "Where an event's name is (default: a guess)"},
                            {"--output", "FILE", "Write the draft to this new file"}}),
       run_init});
}

}  // namespace lockstep::cli
