#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "lockstep/ingest/json.hpp"
#include "lockstep/report.hpp"

namespace lockstep {

/// The JSON reports of many runs, as one result.
class MergedReports {
 public:
  /// Adds each report in the file. One that cannot be read counts as an error, or as inconclusive if it is
  /// empty or cut off, as after a killed run.
  void add_file(const std::string& path);
  /// Counts the trace as inconclusive unless some report names it. Call it after the last `add_file`.
  void expect(const std::string& trace);

  [[nodiscard]] const std::vector<Report>& reports() const { return reports_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  /// A report whose field `reports` holds each of the others, whole.
  [[nodiscard]] Report combined() const;

 private:
  void add_stored(const Json& json);
  void add(Report report, std::string json);
  void add_own(Verdict verdict, const std::string& file, std::string message);

  std::vector<Report> reports_;
  std::vector<std::string> jsons_;
  std::map<std::string, std::size_t> place_of_run_;
  std::set<std::string> reported_traces_;
  std::vector<std::string> missing_;
  std::vector<std::string> warnings_;
};

}  // namespace lockstep
