#include <fmt/format.h>

#include "lockstep/model/spelling.hpp"
#include "output.hpp"

namespace lockstep::cli {
namespace {

Value text_value(std::string_view text) { return text.empty() ? Value() : Value::text(text); }

std::string allowed_values(const SettingSpec& spec) {
  if (!spec.choices.empty()) return detail::listed(spec.choices, "or");
  return spec.most == INT64_MAX ? fmt::format("{} or more", spec.least)
                                : fmt::format("{} to {}", spec.least, spec.most);
}

/// Adds a row whose first cell is its owners. Owners of the same thing share one row.
void add_owned_row(Table& table, const std::string& owner, std::vector<Value> cells) {
  for (std::vector<Value>& row : table.rows) {
    if (!std::equal(cells.begin(), cells.end(), row.begin() + 1)) continue;
    std::string owners(row.front().as_text().value_or(""));
    const std::size_t colon = owner.find(':');
    const std::string family = colon == std::string::npos ? "" : owner.substr(0, colon + 1);
    const std::size_t sibling = family.empty() ? std::string::npos : owners.find(family);
    owners = sibling == std::string::npos ? fmt::format("{}, {}", owners, owner)
                                          : fmt::format("{}{}*", owners.substr(0, sibling), family);
    row.front() = Value::text(owners);
    return;
  }
  cells.insert(cells.begin(), Value::text(owner));
  table.rows.push_back(std::move(cells));
}

void add_setting_rows(Table& table, const std::string& owner, const std::vector<SettingSpec>& specs) {
  for (const SettingSpec& spec : specs) {
    add_owned_row(table, owner,
                  {text_value(spec.name), text_value(allowed_values(spec)), text_value(spec.preset),
                   text_value(spec.summary)});
  }
}

std::vector<Table> catalog_tables(const Catalog& catalog) {
  const std::vector<std::string> setting_columns{"of", "name", "values", "default", "summary"};
  Table models{"models", "Models, for --model and --against", {"name", "summary"}, {}};
  Table settings{"settings", "Settings of models, for --set", setting_columns, {}};
  Table mappings{"mappings", "Mappings, for --mapping", {"name", "model", "summary"}, {}};
  Table subjects{"subjects", "Subjects, for explore and prove", {"name", "commands", "summary"}, {}};
  Table bounds{"bounds", "Bounds of subjects, for --set", setting_columns, {}};
  Table faults{"faults", "Faults of subjects, for --fault", {"of", "name", "summary"}, {}};
  for (const ModelEntry& model : catalog.models()) {
    models.rows.push_back({text_value(model.name), text_value(model.summary)});
    add_setting_rows(settings, model.name, model.settings);
  }
  for (const MappingEntry& mapping : catalog.mappings()) {
    mappings.rows.push_back(
        {text_value(mapping.name), text_value(mapping.model), text_value(mapping.summary)});
  }
  for (const SubjectEntry& subject : catalog.subjects()) {
    const char* commands = !subject.provable ? "explore" : subject.explorable ? "explore, prove" : "prove";
    subjects.rows.push_back({text_value(subject.name), text_value(commands), text_value(subject.summary)});
    add_setting_rows(bounds, subject.name, subject.settings);
    for (const auto& fault : subject.faults) {
      add_owned_row(faults, subject.name, {text_value(fault.name), text_value(fault.summary)});
    }
  }
  return {models, settings, mappings, subjects, bounds, faults};
}

std::vector<Table> model_tables(const ModelEntry& model) {
  Table fields{"fields", "Events and their fields", {"event", "field", "type", "required"}, {}};
  Table clauses{"clauses", "Clauses of the guards", {"events", "clause", "rule"}, {}};
  Table state{"state", "State that an event may report", {"field", "type"}, {}};
  Table settings{"settings", "Settings, for --set", {"of", "name", "values", "default", "summary"}, {}};
  for (const Schema::Action& action : model.schema.actions) {
    if (action.fields.empty()) fields.rows.push_back({text_value(action.name), {}, {}, {}});
    for (const Schema::Field& field : action.fields) {
      const std::string type = field.choices.empty() ? field.type : detail::listed(field.choices, "or");
      fields.rows.push_back({text_value(action.name), text_value(field.name), text_value(type),
                             Value::boolean(field.required)});
    }
    for (const Schema::Clause& clause : action.clauses) {
      add_owned_row(clauses, action.name, {text_value(clause.name), text_value(clause.rule)});
    }
  }
  for (const Schema::Field& field : model.schema.state)
    state.rows.push_back({text_value(field.name), text_value(field.type)});
  add_setting_rows(settings, model.name, model.settings);
  return {fields, clauses, state, settings};
}

Verdict run_list(const Invocation& invocation) {
  const auto& operands = invocation.arguments.operands;
  const std::vector<Table> tables = operands.empty()
                                        ? catalog_tables(invocation.catalog)
                                        : model_tables(invocation.catalog.model(operands.front()));
  print(invocation.arguments.has("--json") ? render_json(tables) + '\n' : render_text(tables));
  return Verdict::refines;
}

}  // namespace

void add_list_command(Commands& commands) {
  commands.push_back({"list",
                      "Name the models, mappings, subjects, settings and faults, or describe one model",
                      "MODEL",
                      Command::Operands::at_most_one,
                      {},
                      run_list});
}

}  // namespace lockstep::cli
