#include "report/json_writer.hpp"
#include "report/wording.hpp"

namespace lockstep {
namespace {

JsonObject located(const Report& report, Origin origin) {
  JsonObject object;
  if (origin.file < report.files.size()) object.text("file", report.files[origin.file]);
  if (origin.known()) object.number("line", origin.line);
  return object;
}

std::string dependency_json(const Report& report, const Dependency& edge) {
  JsonObject object;
  object.text("from", edge.from).text("to", edge.to).text("kind", edge.kind).text_if_any("key", edge.key);
  object.raw("from_at", located(report, edge.from_origin).str())
      .raw("to_at", located(report, edge.to_origin).str());
  return object.text("why", edge.why).str();
}

std::string violation_json(const Report& report, const Violation& violation) {
  JsonObject object = located(report, violation.origin);
  object.text("obligation", violation.obligation == Obligation::guard ? "guard" : "update");
  object.text("clause", violation.clause).text("message", full_message(report));
  object.text("blame", violation.blame == Blame::caller ? "caller" : "engine");
  object.text_if_any("anomaly", violation.anomaly).text_if_any("step", step_on_one_line(violation.step));
  if (violation.expected) object.value("expected", *violation.expected);
  if (violation.actual) object.value("actual", *violation.actual);
  if (report.mapped_event) {
    object.value("event", Value::notation(report.mapped_event->event));
    if (report.mapped_event->rule_line != 0) object.number("mapping_line", report.mapped_event->rule_line);
  }
  object.list("related", causes_in_order(violation), [&](const Cause& cause) {
    return located(report, cause.origin)
        .text("role", cause.role)
        .text_if_any("step", step_on_one_line(cause.step))
        .str();
  });
  if (!violation.cycle.empty()) {
    object.list("cycle", violation.cycle,
                [&](const Dependency& edge) { return dependency_json(report, edge); });
  }
  return object.str();
}

std::string row_json(const Table& table, const std::vector<Value>& row) {
  JsonObject object;
  for (std::size_t column = 0; column < row.size(); ++column)
    object.value(table.columns.at(column), row[column]);
  return object.str();
}

void add_tables(JsonObject& object, const std::vector<Table>& tables) {
  for (const Table& table : tables) {
    object.list(table.name, table.rows, [&](const std::vector<Value>& row) { return row_json(table, row); });
  }
}

}  // namespace

std::string render_json(const std::vector<Table>& tables) {
  JsonObject object;
  add_tables(object.number("format", report_format), tables);
  return object.str();
}

std::string render_json(const Report& report) {
  JsonObject object;
  object.number("format", report_format).text("verdict", to_string(report.verdict));
  object.text_if_any("model", report.model).text_if_any("mapping", report.mapping);
  if (!report.files.empty()) object.list("files", report.files, json_text);
  object.number("events", report.events)
      .number("steps", report.steps)
      .number("state_checks", report.state_checks);
  if (report.violation) {
    object.raw("violation", violation_json(report, *report.violation));
  } else {
    object.text_if_any("message", report.message);
  }
  if (!report.unused_actions.empty()) object.list("unused_actions", report.unused_actions, json_text);
  for (const Fact& fact : report.facts) object.value(fact.name, fact.value);
  add_tables(object, report.tables);
  if (!report.warnings.empty()) object.list("warnings", report.warnings, json_text);
  return object.str();
}

}  // namespace lockstep
