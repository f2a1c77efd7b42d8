#include <fmt/format.h>

#include <algorithm>

#include "lockstep/model/spelling.hpp"
#include "report/wording.hpp"

namespace lockstep {
namespace {

using TextRow = std::vector<std::string>;

std::size_t width_of(std::string_view text) {
  return std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xc0) != 0x80; });
}

/// The rows as indented lines with aligned columns. One very wide cell does not widen its column.
std::vector<std::string> aligned(std::vector<TextRow> rows) {
  constexpr std::size_t widest = 48;
  std::vector<std::size_t> widths;
  for (TextRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column) {
      row[column] = printable(row[column]);
      const std::size_t width = width_of(row[column]);
      widths[column] = std::max(widths[column], column == 0 ? width : std::min(width, widest));
    }
  }
  std::vector<std::string> lines;
  for (const TextRow& row : rows) {
    std::string line;
    for (std::size_t column = 0; column < row.size(); ++column) {
      if (widths[column] == 0) continue;
      line += "  " + row[column] +
              std::string(widths[column] - std::min(widths[column], width_of(row[column])), ' ');
    }
    line.erase(line.find_last_not_of(' ') + 1);
    lines.push_back(line + '\n');
  }
  return lines;
}

std::string table_text(const Table& table) {
  std::vector<TextRow> rows{table.columns};
  for (const std::vector<Value>& values : table.rows) {
    std::transform(values.begin(), values.end(), std::back_inserter(rows.emplace_back()), cell_text);
  }
  return fmt::format("{}\n{}", printable(table.title), fmt::join(aligned(std::move(rows)), ""));
}

class TextWriter {
 public:
  TextWriter(const Report& report, bool colour) : report_(report), colour_(colour) {}

  std::string write() {
    if (report_.violation) {
      write_violation(*report_.violation);
    } else if (report_.verdict == Verdict::refines) {
      write_pass();
    } else {
      headline(report_.message, "");
    }
    for (const Fact& fact : report_.facts) {
      if (!fact.label.empty()) line(fmt::format("  {}: {}", fact.label, cell_text(fact.value)));
    }
    for (const Table& table : report_.tables) {
      if (!table.title.empty()) out_ += table_text(table);
    }
    for (const std::string& warning : report_.warnings)
      out_ += painted("33", "warning:") + ' ' + printable(warning) + '\n';
    return std::move(out_);
  }

 private:
  [[nodiscard]] std::string painted(std::string_view style, const std::string& text) const {
    return colour_ ? fmt::format("\x1b[{}m{}\x1b[0m", style, text) : text;
  }
  void line(std::string_view text) { out_ += printable(text) + '\n'; }

  void headline(std::string_view message, std::string_view label) {
    constexpr std::array<std::string_view, 4> styles{"1;32", "1;31", "1;31", "1;33"};
    out_ += painted(styles.at(static_cast<std::size_t>(report_.verdict)), to_string(report_.verdict) + ':');
    out_ += ' ' + printable(message);
    if (!label.empty()) out_ += "    " + painted("2", printable(label));
    out_ += '\n';
  }

  void write_pass() {
    const bool names_file = report_.files.size() == 1 && report_.message.empty();
    headline((names_file ? report_.files.front() + ": " : "") + pass_summary(report_), report_.model);
    if (!report_.unused_actions.empty()) line("  never occurred: " + detail::listed(report_.unused_actions));
  }

  [[nodiscard]] TextRow step_row(Origin origin, std::string_view step, std::string role) const {
    auto [action, actor, rest] = step_parts(step);
    return {origin.known() ? report_.place(origin) : "", action, actor, rest, std::move(role)};
  }

  void write_violation(const Violation& violation) {
    headline(named_message(violation), obligation_label(report_, violation));
    std::vector<TextRow> rows{step_row(violation.origin, violation.step, "")};
    for (const Cause& cause : causes_in_order(violation)) {
      const auto says_it = [&](const Dependency& edge) { return edge.why == cause.role; };
      const bool said_below = std::any_of(violation.cycle.begin(), violation.cycle.end(), says_it);
      rows.push_back(step_row(cause.origin, cause.step, said_below ? "" : cause.role));
    }
    const std::vector<std::string> lines = aligned(std::move(rows));
    out_ += lines.front();
    if (report_.mapped_event) write_mapped_event(*report_.mapped_event);
    if (violation.expected && violation.actual) {
      line(fmt::format("  expected {}, actual {}", describe(*violation.expected),
                       describe(*violation.actual)));
    }
    if (lines.size() > 1) line("because");
    for (std::size_t cause = 1; cause < lines.size(); ++cause) out_ += lines[cause];
    if (!violation.cycle.empty()) write_dependencies(violation.cycle);
    line(fmt::format("{} {} passed before it.", blame_sentence(report_, violation),
                     detail::counted(report_.steps, "step")));
    if (!violation.hint.empty()) line("note: " + violation.hint);
  }

  void write_mapped_event(const MappedEvent& mapped) {
    constexpr std::size_t longest = 400;
    line("  from the event " +
         (mapped.event.size() <= longest ? mapped.event : mapped.event.substr(0, longest) + "..."));
    if (mapped.rule_line != 0) line(fmt::format("  by the rule at {}:{}", report_.mapping, mapped.rule_line));
  }

  void write_dependencies(const std::vector<Dependency>& edges) {
    line(edges.front().from == edges.back().to ? "by the cycle" : "by the chain");
    std::vector<TextRow> rows;
    rows.reserve(edges.size());
    for (const Dependency& edge : edges) {
      rows.push_back({fmt::format("{} -{}-> {}", edge.from, edge.kind, edge.to), edge.why});
    }
    for (const std::string& row : aligned(std::move(rows))) out_ += row;
  }

  const Report& report_;
  bool colour_;
  std::string out_;
};

}  // namespace

std::string render_text(const Report& report, bool colour) { return TextWriter(report, colour).write(); }

std::string render_text(const std::vector<Table>& tables) {
  std::string out;
  for (const Table& table : tables) {
    if (!table.rows.empty()) out += (out.empty() ? "" : "\n") + table_text(table);
  }
  return out;
}

}  // namespace lockstep
