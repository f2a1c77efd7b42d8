#include "lockstep/main.hpp"

#include <malloc.h>

#include <algorithm>
#include <csignal>

#include "output.hpp"
#include "parse.hpp"
#include "report_files.hpp"

namespace lockstep {
namespace {

std::atomic<bool> interrupt_requested{false};

/// The first Ctrl-C asks for a report of how far the work came; a second one kills.
void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = [](int) { interrupt_requested = true; };
  action.sa_flags = SA_RESETHAND;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

/// By default glibc returns the heap after each small trace and faults it in again for the next.
void keep_freed_memory() {
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  mallopt(M_MMAP_THRESHOLD, 8 << 20);
}

Verdict run_command(int argc, const char* const* argv, const Catalog& catalog) {
  const cli::Commands commands = cli::all_commands();
  const cli::Parsed parsed = cli::parse(argc, argv, commands, cli::version());
  if (parsed.command == nullptr) {
    cli::print(parsed.text);
    return Verdict::refines;
  }
  cli::require_distinct_outputs(parsed.arguments);
  catch_interrupts();
  keep_freed_memory();
  return parsed.command->run({catalog, parsed.arguments, interrupt_requested});
}

}  // namespace

std::string cli::version() { return LOCKSTEP_VERSION; }

cli::Commands cli::all_commands() {
  Commands commands;
  add_check_command(commands);
  add_mapping_commands(commands);
  add_explore_commands(commands);
  add_prove_commands(commands);
  add_shrink_command(commands);
  add_merge_command(commands);
  add_list_command(commands);
  for (Command& command : commands) command.options.push_back({"--json", "", "Print the report as JSON"});
  return commands;
}

int main(int argc, const char* const* argv, const Catalog& catalog) {
  Report failure;
  try {
    return static_cast<int>(run_command(argc, argv, catalog));
  } catch (const Undecided& undecided) {
    failure = {.verdict = Verdict::inconclusive, .message = undecided.what()};
  } catch (const std::bad_alloc&) {
    failure = {.verdict = Verdict::inconclusive,
               .message = "out of memory; try smaller bounds, or a larger machine"};
  } catch (const std::exception& error) {
    failure.message = error.what();
  }
  try {
    cli::print_report(failure,
                      std::any_of(argv, argv + argc, [](std::string_view word) { return word == "--json"; }));
  } catch (const BadInput&) {
    cli::print_report(failure, false);  // standard output cannot be written; errors go to standard error
  }
  return static_cast<int>(failure.verdict);
}

}  // namespace lockstep
