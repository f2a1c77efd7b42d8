#include "lockstep/main.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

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

/// Page faults can cost more than the check itself. So the heap is kept between traces, and its first
/// part is asked to lie in huge pages. That part takes no memory until it is used.
void tune_heap() {
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
  constexpr int reserve = 384 << 20;
  constexpr int usual_padding = 128 << 10;
  constexpr std::uintptr_t huge_page = 2 << 20;
  mallopt(M_TRIM_THRESHOLD, 2 * reserve);
  mallopt(M_MMAP_THRESHOLD, 8 << 20);
  rlimit address_space{};
  if (getrlimit(RLIMIT_AS, &address_space) != 0 || address_space.rlim_cur != RLIM_INFINITY) return;
  char* const start = static_cast<char*>(sbrk(0));
  mallopt(M_TOP_PAD, reserve);
  void* volatile grows_the_heap = std::malloc(1 << 20);
  std::free(grows_the_heap);
  mallopt(M_TOP_PAD, usual_padding);
  // Small checks stay below the first huge page, and so need not clear one.
  char* const first = start + huge_page + -reinterpret_cast<std::uintptr_t>(start) % huge_page;
  char* const end = static_cast<char*>(sbrk(0));
  if (end > first) madvise(first, static_cast<std::size_t>(end - first), MADV_HUGEPAGE);
#endif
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
  tune_heap();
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
