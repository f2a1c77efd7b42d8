#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "lockstep/model/violation.hpp"

namespace lockstep {

/// The values are the program's exit codes.
enum class [[nodiscard]] Verdict{refines = 0, violation = 1, error = 2, inconclusive = 3};

std::string to_string(Verdict verdict);

/// The verdict over several traces: a violation, else an error, else inconclusive, else refines.
Verdict worse(Verdict a, Verdict b);

/// A further result: a top-level field of the JSON report, and a line of the text if it has a label.
struct Fact {
  std::string name;
  std::string label;
  Value value;
};

/// A further result: a list of objects in the JSON report, and a table in the text if it has a title.
struct Table {
  std::string name;
  std::string title;
  std::vector<std::string> columns;
  std::vector<std::vector<Value>> rows;
};

/// The user's own event behind a violation, where a mapping stood between it and the model.
struct MappedEvent {
  std::string event;
  std::uint32_t rule_line = 0;
};

struct [[nodiscard]] Report {
  Verdict verdict = Verdict::error;
  std::string model;
  std::string mapping;
  std::vector<std::string> files;  ///< what Origin::file indexes
  std::uint64_t events = 0;
  std::uint64_t steps = 0;
  std::uint64_t state_checks = 0;
  /// Why it is an error or inconclusive. On a pass, it stands in place of the counts in the text.
  std::string message;
  std::optional<Violation> violation;
  std::optional<MappedEvent> mapped_event;
  std::vector<std::string> unused_actions;
  std::vector<Fact> facts;
  std::vector<Table> tables;
  std::vector<std::string> warnings;

  /// `file:line`.
  [[nodiscard]] std::string place(Origin origin) const;
};

/// Any bytes as one line of valid UTF-8, with control characters spelt out, safe for a terminal or XML.
std::string printable(std::string_view text);

/// For people. Control characters in users' text are escaped.
std::string render_text(const Report& report, bool colour = false);
/// One JSON object, on one line, with no newline.
std::string render_json(const Report& report);

/// Tables with no verdict, in the same two forms.
std::string render_text(const std::vector<Table>& tables);
std::string render_json(const std::vector<Table>& tables);

}  // namespace lockstep
