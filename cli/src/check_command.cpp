#include <fmt/format.h>

#include "output.hpp"

namespace lockstep::cli {
namespace {

Verdict run_check(const Invocation& invocation) {
  CheckOptions options = check_options(invocation);
  const auto& paths = invocation.arguments.operands;
  if (!options.read.merge_by.empty()) return publish(invocation, check_trace(invocation.catalog, options, paths));
  Verdict verdict = Verdict::refines;
  for (const std::string& path : paths) {
    verdict = worse(verdict, publish(invocation, check_trace(invocation.catalog, options, {path})));
  }
  return verdict;
}

}  // namespace

void add_check_commands(Commands& commands) {
  std::vector<Option> options = checking_options();
  options.push_back({"--follow", "", "Keep reading as the file grows, until a violation or Ctrl-C"});
  commands.push_back({"check", "Replay traces against a model", "TRACE", Command::Operands::many, options, run_check});
}

}  // namespace lockstep::cli
