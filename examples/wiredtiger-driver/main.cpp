#include <filesystem>
#include <fstream>
#include <iostream>

#include "support/command_line.hpp"
#include "wiredtiger-driver/driver.hpp"
#include "wiredtiger/faults.hpp"

namespace example::wiredtiger {
namespace {

constexpr std::size_t most_sessions = 32;

struct DriverOptions {
  std::string tests;
  std::string counterexample;
  Fault fault = Fault::none;
  lockstep::StorageTestOptions running;
  bool strict = false;
  bool json = false;
};

DriverOptions parse_options(int argc, char** argv) {
  DriverOptions options;
  CommandLine line("Runs tests from `lockstep generate storage` on WiredTiger, and checks each answer.");
  line.text("tests", "FILE", options.tests, "the tests; - is standard input");
  line.text("counterexample", "FILE", options.counterexample,
            "save the first test that fails, as it was answered");
  line.choice("fault", options.fault, fault_names(), "plant a fault");
  line.flag("keep-going", options.running.keep_going, "run every test, and count the failures");
  line.flag("strict", options.strict,
            "compare all_durable even after rollback_to_stable, where it is known to differ");
  line.flag("skip-text-lines", options.running.skip_text_lines, "skip lines that hold no event");
  line.flag("json", options.json, "print the report as JSON");
  line.parse(argc, argv);
  if (options.tests.empty()) throw std::invalid_argument("name the tests with --tests FILE");
  std::error_code missing;
  if (std::filesystem::equivalent(options.tests, options.counterexample, missing)) {
    throw std::invalid_argument("--counterexample would overwrite the tests");
  }
  return options;
}

void save(const std::string& path, const std::vector<std::string>& lines) {
  std::ofstream file(path);
  for (const std::string& line : lines) file << line << '\n';
  if (!file.flush()) throw std::runtime_error("cannot write " + path);
}

lockstep::Verdict run_driver(const DriverOptions& options) {
  Driver driver([&] { return std::make_unique<FaultyEngine>(open_wiredtiger(most_sessions), options.fault); },
                options.strict);
  const lockstep::StorageTestResult result =
      lockstep::run_storage_tests(lockstep::builtin_models(), driver, options.tests, options.running);
  std::cout << (options.json ? render_json(result.report) + '\n' : render_text(result.report));
  if (!options.counterexample.empty() && !result.trace.empty()) save(options.counterexample, result.trace);
  return result.report.verdict;
}

}  // namespace
}  // namespace example::wiredtiger

int main(int argc, char** argv) {
  try {
    return static_cast<int>(example::wiredtiger::run_driver(example::wiredtiger::parse_options(argc, argv)));
  } catch (const std::exception& error) {
    std::cerr << "wiredtiger-driver: " << error.what() << '\n';
    return static_cast<int>(lockstep::Verdict::error);
  }
}
