#pragma once

#include <optional>

#include "command.hpp"
#include "lockstep/internal/formats.hpp"
#include "output_file.hpp"

namespace lockstep::cli {

/// The files that `--html` and `--junit` ask for. Opening them first finds a bad path before long work.
class ReportFiles {
 public:
  ReportFiles(const Arguments& arguments, std::vector<std::string> inputs);

  [[nodiscard]] bool wants_excerpts() const { return html_.has_value(); }
  /// Returns `verdict`, or what it becomes if a file cannot be written. That is said on standard error,
  /// because the reports have been printed by then.
  Verdict write(Verdict verdict, const std::vector<Report>& reports, const std::vector<Excerpt>& excerpts);

 private:
  std::optional<OutputFile> html_;
  std::optional<OutputFile> junit_;
};

/// Throws BadInput if two options name one output file.
void require_distinct_outputs(const Arguments& arguments);

}  // namespace lockstep::cli
