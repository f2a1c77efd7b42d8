#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <vector>

#include "command.hpp"
#include "lockstep/check.hpp"

namespace lockstep::cli {

/// Writes to standard output. Throws BadInput if that fails.
void print(std::string_view text);
/// Writes a line to standard error.
void diagnose(std::string_view text);
/// JSON goes to standard output, and so does text, except an error's.
void print_report(const Report& report, bool as_json);

/// `--html` and `--junit`, for commands that end in `publish`.
std::vector<Option> report_options();

/// Prints the report as text or, under `--json`, as JSON, and writes the files of report_options().
/// `trace` holds the steps of a counterexample as JSON lines, for the HTML page's timeline.
Verdict publish(const Invocation& invocation, const Report& report,
                const std::vector<std::string>& trace = {});

/// One line on standard error that is rewritten while long work goes on. Silent unless that is a terminal.
class ProgressLine {
 public:
  ProgressLine();
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  /// Whether it is time for another `show`.
  [[nodiscard]] bool due() const;
  void show(std::string_view text);
  void clear();

 private:
  bool terminal_;
  bool shown_ = false;
  std::chrono::steady_clock::time_point next_;
};

/// For CheckOptions::progress: shows the events read, their rate and the share of the file.
std::function<void(std::uint64_t, const ReadStatus&)> progress_of_reading(ProgressLine& line);

/// A copy of the catalog in which a mapping file is already loaded, so that many checks read it once.
Catalog with_mapping_loaded(const Catalog& catalog, const std::string& mapping);

/// The options that say how to read a trace, and what they were given as.
std::vector<Option> reading_options();
ReadOptions read_options(const Invocation& invocation);

/// Those and the options that name and set up a model.
std::vector<Option> checking_options();
CheckOptions check_options(const Invocation& invocation);

}  // namespace lockstep::cli
