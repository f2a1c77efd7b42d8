#include <fmt/format.h>

#include <algorithm>

#include "lockstep/internal/formats.hpp"
#include "lockstep/model/spelling.hpp"
#include "report/html/parts.hpp"
#include "report/markup.hpp"
#include "report/wording.hpp"

namespace lockstep {
namespace {

using html::event_bytes;
using html::sentence_bytes;

// The page's budget. One report is always shown in full, and its own parts keep it under the first figure.
constexpr std::size_t bytes_of_reports = 1'500'000;
constexpr std::size_t bytes_of_overview = 300'000;
constexpr std::size_t bytes_of_a_table = 30'000;
constexpr std::size_t most_listed = 80;

std::string verdict_badge(Verdict verdict) {
  return fmt::format(R"(<span class="verdict {0}">{0}</span>)", to_string(verdict));
}

std::string table_html(const Table& table, std::size_t most_bytes) {
  std::string html = fmt::format("<h2>{}</h2><table><tr>", escaped(table.title, sentence_bytes));
  for (const std::string& column : table.columns) html += fmt::format("<th>{}</th>", escaped(column));
  std::size_t shown = 0;
  for (; shown < table.rows.size() && html.size() < most_bytes; ++shown) {
    html += "</tr>\n<tr>";
    for (const Value& cell : table.rows[shown])
      html += fmt::format("<td>{}</td>", escaped(cell_text(cell), sentence_bytes));
  }
  html += "</tr></table>";
  if (shown < table.rows.size())
    html += fmt::format(R"(<p class="soft">and {} more</p>)", table.rows.size() - shown);
  return html;
}

std::string clauses_html(const Violation& violation) {
  if (violation.clauses.empty()) return "";
  std::string html =
      violation.obligation == Obligation::guard ? "<h2>The guard</h2>" : "<h2>The guard, which holds</h2>";
  html += R"(<table class="clauses">)";
  for (const ClauseResult& clause : violation.clauses) {
    const auto [kind, sign] = !clause.holds   ? std::pair("unreached", "not reached")
                              : *clause.holds ? std::pair("holds", "✓ true")
                                              : std::pair("fails", "✗ false");
    html += fmt::format(
        R"(<tr class="{}"><td style="white-space:nowrap">{}</td><td style="white-space:nowrap"><code>{}</code></td><td>{}</td></tr>)",
        kind, sign, escaped(clause.name, sentence_bytes), escaped(clause.rule, sentence_bytes));
  }
  return html + "</table>";
}

std::string causes_html(const Report& report, const Violation& violation) {
  Table table{"", "Because", {"where", "step", "role"}, {}};
  for (const Cause& cause : causes_in_order(violation)) {
    const std::string place =
        report.files.size() > 1 ? report.place(cause.origin) : std::to_string(cause.origin.line);
    table.rows.push_back(
        {Value::text(place), Value::text(step_on_one_line(cause.step)), Value::text(cause.role)});
  }
  if (report.files.size() <= 1) table.columns.front() = "line";
  return table.rows.empty() ? "" : table_html(table, bytes_of_a_table);
}

std::string evidence_html(const Report& report, const Violation& violation, const std::string& id) {
  std::string left;
  if (violation.expected && violation.actual) {
    left += fmt::format(
        R"(<h2>The model and the implementation</h2><div class="pair"><div>expected<pre>{}</pre></div>)"
        "<div>actual<pre>{}</pre></div></div>",
        escaped(to_string(*violation.expected), event_bytes),
        escaped(to_string(*violation.actual), event_bytes));
  }
  if (!violation.cycle.empty()) left += html::cycle_figure(report, violation.cycle, id);
  if (violation.key_history) left += html::versions_figure(report, *violation.key_history);
  return fmt::format(R"(<div class="columns"><div>{}{}</div><div>{}</div></div>)", left,
                     causes_html(report, violation), clauses_html(violation));
}

std::string heading_html(const Report& report) {
  std::string headline = report.verdict == Verdict::refines ? pass_summary(report) : report.message;
  std::string where = report.files.empty() ? report.model : trace_name(report) + " · " + report.model;
  std::string notes;
  if (const auto& violation = report.violation) {
    headline = named_message(*violation);
    where = report.place(violation->origin) + " · " + obligation_label(report, *violation);
    notes = fmt::format("<p>{} {} passed before it.</p>", blame_sentence(report, *violation),
                        detail::counted(report.steps, "step"));
    if (!violation->hint.empty())
      notes += fmt::format(R"(<p class="note">{}</p>)", escaped(violation->hint, sentence_bytes));
  }
  if (!report.unused_actions.empty())
    notes += fmt::format("<p>Never occurred: {}.</p>",
                         escaped(detail::listed(report.unused_actions), event_bytes));
  for (const std::string& warning :
       std::span(report.warnings).first(std::min(report.warnings.size(), most_listed))) {
    notes += fmt::format(R"(<p class="note">warning: {}</p>)", escaped(warning, sentence_bytes));
  }
  return fmt::format(R"(<h1>{}{}</h1><p class="soft">{}</p>{})", verdict_badge(report.verdict),
                     escaped(headline, event_bytes), escaped(where, event_bytes), notes);
}

std::string report_html(const Report& report, const Excerpt& excerpt, const std::string& id) {
  std::string html = "<article>" + heading_html(report) + html::timeline(report, excerpt, id);
  if (report.violation) html += evidence_html(report, *report.violation, id);
  Table facts{"", "Figures", {}, {}};
  for (const Fact& fact : report.facts) {
    if (!fact.label.empty()) facts.rows.push_back({Value::text(fact.label), fact.value});
  }
  if (!facts.rows.empty()) html += table_html(facts, bytes_of_a_table);
  for (const Table& table : report.tables) {
    if (!table.title.empty()) html += table_html(table, bytes_of_a_table);
  }
  return html + "</article>\n";
}

/// The places of the reports, the worst first.
std::vector<std::size_t> worst_first(const std::vector<Report>& reports) {
  std::vector<std::size_t> order;
  for (const Verdict verdict :
       {Verdict::violation, Verdict::error, Verdict::inconclusive, Verdict::refines}) {
    for (std::size_t i = 0; i < reports.size(); ++i) {
      if (reports[i].verdict == verdict) order.push_back(i);
    }
  }
  return order;
}

}  // namespace

std::vector<std::size_t> reports_shown_in_full(const std::vector<Report>& reports) {
  constexpr std::size_t most = 20;
  std::vector<std::size_t> order = worst_first(reports);
  order.resize(std::min(order.size(), most));
  return order;
}

std::string render_html(const std::vector<Report>& reports, const std::vector<Excerpt>& excerpts) {
  std::string body;
  for (const std::size_t i : reports_shown_in_full(reports)) {
    const std::string part =
        report_html(reports[i], i < excerpts.size() ? excerpts[i] : Excerpt(), fmt::format("r{}", i));
    if (!body.empty() && body.size() + part.size() > bytes_of_reports) break;
    body += part;
  }
  const std::string subject = reports.size() == 1 ? trace_name(reports.front()) : totals_of(reports);
  if (reports.size() != 1) {
    const Table all = summary_table(reports);
    Table sorted{"", "The worst first", all.columns, {}};
    for (const std::size_t i : worst_first(reports)) sorted.rows.push_back(all.rows[i]);
    body =
        fmt::format(R"(<section class="overview"><h1>{}{}</h1>{}</section>{})",
                    verdict_badge(worst_of(reports)), subject, table_html(sorted, bytes_of_overview), body);
  }
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{}: {} · lockstep</title><style>{}</style></head>
<body>
{}</body></html>
)",
                     to_string(worst_of(reports)), escaped(subject, sentence_bytes), html::style_sheet, body);
}

}  // namespace lockstep
