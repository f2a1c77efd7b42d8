#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "lockstep/catalog.hpp"

namespace lockstep {

struct CheckOptions {
  std::string model;    ///< may be empty where there is a mapping
  std::string mapping;  ///< a name or a TOML file; empty for a native trace
  GivenSettings settings;
  Value initial_value;
  std::uint64_t clock_error = 0;
  std::optional<std::chrono::duration<double>> timeout;
  std::uint64_t memory = default_search_memory;  ///< the bytes that a search may keep
  bool allow_truncated = false;
  bool live = false;  ///< see ModelOptions
  ReadOptions read;
  /// Called between batches of events, with the number read so far.
  std::function<void(std::uint64_t events, const ReadStatus&)> progress;
  /// Shown each step before the model takes it.
  std::function<void(const Step&)> observer;
};

/// The check of one trace, fed an event at a time. Bad input and usage give a report, never an exception.
///
/// Lost events end the check, which then cannot pass. They show in an event's first member: `lockstep_gap`,
/// or `lockstep_seq: [STREAM, N]` with an N that does not count up from 0.
class Check {
 public:
  Check(const Catalog& catalog, const CheckOptions& options, std::vector<std::string> files);
  ~Check();
  Check(const Check&) = delete;
  Check& operator=(const Check&) = delete;

  /// Returns false once the check has ended; later events are ignored.
  bool feed(const Event& event);
  /// Reads the source to its end, or to the end of the check.
  void drain(EventSource& source);
  /// The same for the trace in these files.
  void drain(const std::vector<std::string>& paths);
  /// Decides what was held back, and gives the report. Call it once.
  Report finish();

 private:
  class Run;
  std::unique_ptr<Run> run_;
};

/// Checks the files as one trace.
Report check_trace(const Catalog& catalog, const CheckOptions& options,
                   const std::vector<std::string>& paths);

/// Checks a trace given as JSON objects, one to a string, as if they were the lines of the file `name`.
Report check_lines(const Catalog& catalog, const CheckOptions& options, const std::vector<std::string>& lines,
                   const std::string& name = "trace");

}  // namespace lockstep
