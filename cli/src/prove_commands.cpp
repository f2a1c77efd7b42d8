#include <fmt/core.h>

#include <filesystem>

#include "lockstep/model/spelling.hpp"
#include "lockstep/prove.hpp"
#include "output.hpp"
#include "output_file.hpp"

namespace lockstep::cli {
namespace {

ProveOptions prove_options(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  for (const std::string_view option : {"--against", "--fault", "--smt2"}) {
    if (arguments.has(option) && arguments.text(option).empty())
      throw BadInput(fmt::format("{} needs a name", option));
  }
  ProveOptions options{.subject = arguments.operands.front(),
                       .settings = arguments.settings(),
                       .against = arguments.text("--against"),
                       .fault = arguments.text("--fault"),
                       .inductive = arguments.has("--inductive"),
                       .max_depth = arguments.count("--depth"),
                       .timeout = arguments.seconds("--timeout"),
                       .stop = &invocation.interrupted};
  if (options.max_depth == 0) throw BadInput("--depth must be at least 1");
  if (arguments.has("--counterexample")) options.trace_name = arguments.text("--counterexample");
  return options;
}

/// Scripts of an earlier proof would pass for part of this one, so the folder must hold none.
std::filesystem::path smt2_folder(const std::string& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) throw BadInput(fmt::format("cannot create the folder {}: {}", path, error.message()));
  for (const auto& entry : std::filesystem::directory_iterator(path, error)) {
    if (entry.path().extension() != ".smt2") continue;
    throw BadInput(fmt::format("the folder {} already holds {}; name another, or empty it", path,
                               entry.path().filename().string()));
  }
  if (error) throw BadInput(fmt::format("cannot read the folder {}: {}", path, error.message()));
  return path;
}

Verdict run_prove(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  ProveOptions options = prove_options(invocation);
  // Both are opened first, so that a bad path does not come to light only after a long proof.
  std::optional<OutputFile> file;
  if (arguments.has("--counterexample")) file.emplace(options.trace_name, std::vector<std::string>{});
  if (arguments.has("--smt2")) {
    options.smt2 = [folder = smt2_folder(arguments.text("--smt2"))](const std::string& name,
                                                                    const std::string& text) {
      OutputFile script((folder / (name + ".smt2")).string(), {});
      script.write(text);
      script.commit();
    };
  }
  ProgressLine line;
  options.progress = [&line](std::uint64_t depth, std::uint64_t states) {
    if (line.due()) line.show(fmt::format("depth {}: {}", depth, detail::counted(states, "symbolic state")));
  };
  Proof proof = prove(invocation.catalog, options);
  line.clear();
  if (file && !proof.trace.empty()) {
    for (const std::string& event : proof.trace) file->write(event + '\n');
    file->commit();
    proof.report.facts.push_back({"counterexample", "counterexample", Value::text(options.trace_name)});
  } else if (file && proof.report.violation) {
    proof.report.warnings.push_back(options.subject + " gives no trace, so no counterexample was saved");
  }
  return publish(invocation, proof.report, proof.trace);
}

}  // namespace

void add_prove_commands(Commands& commands) {
  std::vector<Option> options{
      {"--set", "NAME=VALUE", "Set a bound of the subject; without max_ts, timestamps have none", true},
      {"--against", "MODEL", "Prove that the subject refines this model, in place of its own invariants"},
      {"--inductive", "", "Prove one step from any state that keeps the invariants, for runs of any length"},
      {"--symmetry", "", "Accepted as by explore; a proof is the same without it"},
      {"--fault", "NAME", "Plant one of the subject's faults"},
      {"--counterexample", "FILE", "Save a counterexample as a trace"},
      {"--depth", "N", "Give up after runs of this many steps"},
      {"--timeout", "SECONDS", "Give up after this long"},
      {"--smt2", "FOLDER", "Write each obligation to this folder as SMT-LIB"}};
  for (Option& option : report_options()) options.push_back(std::move(option));
  commands.push_back({"prove", "Decide with Z3 whether a bounded subject refines a model", "SUBJECT",
                      Command::Operands::one, options, run_prove});
}

}  // namespace lockstep::cli
