#include "toml/bound_rule.hpp"

#include <algorithm>

#include "lockstep/mapping/decode.hpp"
#include "lockstep/model/spelling.hpp"

namespace lockstep::mappings {
namespace {

template <class Named>
const Named* find_named(const std::vector<Named>& all, std::string_view name) {
  const auto found = std::ranges::find_if(
      all, [&](const Named& one) { return detail::equal_ignoring_case(one.name, name); });
  return found == all.end() ? nullptr : &*found;
}

template <class Named>
std::vector<std::string> names_of(const std::vector<Named>& all) {
  std::vector<std::string> names;
  for (const Named& one : all) {
    if (std::ranges::count(names, one.name) == 0) names.push_back(one.name);
  }
  return names;
}

/// The values of a source that can be seen in the file.
std::vector<Source::Entry> constants_of(const Source& source) {
  if (source.kind == Source::Kind::constant) return {{source.constant, source.line}};
  std::vector<Source::Entry> entries;
  entries.reserve(source.table.size());
  for (const auto& [word, entry] : source.table) entries.push_back(entry);
  return entries;
}

void check_type(const Json& value, const Schema::Field& field) {
  if (field.type == "name") decode_name(value, field.name);
  if (field.type == "timestamp") decode_timestamp(value, field.name);
  if (field.type == "integer") decode_integer(value, field.name);
  if (field.type == "boolean") decode_boolean(value, field.name);
  if (field.type == "choice") {
    decode_choice(value, field.name,
                  std::vector<std::string_view>(field.choices.begin(), field.choices.end()));
  }
}

std::vector<Schema::Field> fields_of(const Schema::Action& action) {
  std::vector<Schema::Field> fields = action.fields;
  for (const char* time : {"call", "return"}) {
    if (find_named(fields, time) == nullptr) fields.push_back({time, "value", false, {}});
  }
  return fields;
}

class RuleBinder {
 public:
  RuleBinder(const RuleFile& file, const Rule& rule, const Schema& model)
      : file_(file), rule_(rule), model_(model) {}

  [[nodiscard]] BoundRule bind(const Source& action_source) const {
    BoundRule bound{&rule_};
    const std::vector<const Schema::Action*> actions = possible_actions(action_source);
    std::vector<Schema::Field> all_fields;
    std::vector<std::string> action_names;
    for (const Schema::Action* action : actions) {
      const std::vector<Schema::Field> fields = fields_of(*action);
      all_fields.insert(all_fields.end(), fields.begin(), fields.end());
      action_names.push_back(action->name);
      bound.actions.push_back({Name(action->name), arguments(fields, rule_.args)});
    }
    check_sources(rule_.args, all_fields, "argument", " of " + detail::listed(action_names, "or"));
    if (action_source.kind == Source::Kind::constant) check_required(*actions.front());
    check_sources(rule_.state, model_.state, "field of state", "");
    bound.state = arguments(model_.state, rule_.state);
    for (BoundRule::Argument& field : bound.state) field.required = false;
    return bound;
  }

 private:
  [[nodiscard]] std::vector<const Schema::Action*> possible_actions(const Source& source) const {
    if (source.kind == Source::Kind::list) file_.refuse(source.line, "an action is one name, not a list");
    const std::vector<Source::Entry> named = constants_of(source);
    std::vector<const Schema::Action*> actions;
    for (const auto& [name, line] : named) {
      if (!name.is_string())
        file_.refuse(line, "an action must be a string, not " + lockstep::describe(name));
      actions.push_back(find_named(model_.actions, name.text()));
      if (actions.back() == nullptr)
        file_.refuse(line, detail::unknown("action", name.text(), names_of(model_.actions)));
    }
    if (named.empty()) {
      for (const Schema::Action& action : model_.actions) actions.push_back(&action);
    }
    std::ranges::sort(actions);
    actions.erase(std::unique(actions.begin(), actions.end()), actions.end());
    return actions;
  }

  static std::vector<BoundRule::Argument> arguments(const std::vector<Schema::Field>& fields,
                                                    const std::vector<NamedSource>& sources) {
    std::vector<BoundRule::Argument> found;
    for (const Schema::Field& field : fields) {
      if (const NamedSource* given = find_named(sources, field.name)) {
        found.push_back({field.name, &given->source, field.required});
      }
    }
    return found;
  }

  void check_sources(const std::vector<NamedSource>& sources, const std::vector<Schema::Field>& fields,
                     const std::string& what, const std::string& owner) const {
    for (const NamedSource& given : sources) {
      const std::uint32_t line = given.source.line;
      if (find_named(sources, given.name) != &given) file_.refuse(line, given.name + " is given twice");
      if (find_named(fields, given.name) == nullptr) {
        file_.refuse(line, detail::unknown(what + owner + ":", given.name, names_of(fields)));
      }
      for (const Source::Entry& entry : constants_of(given.source)) check_constant(entry, given.name, fields);
    }
  }

  // Actions may differ in the type of a field, so it is enough that one of them takes the value.
  void check_constant(const Source::Entry& entry, const std::string& name,
                      const std::vector<Schema::Field>& fields) const {
    std::string cause;
    for (const Schema::Field& field : fields) {
      if (!detail::equal_ignoring_case(field.name, name)) continue;
      try {
        check_type(entry.value, field);
        return;
      } catch (const BadInput& wrong) {
        cause = wrong.what();
      }
    }
    file_.refuse(entry.line, cause + (entry.value.is_string() ? " (a pointer starts with /)" : ""));
  }

  void check_required(const Schema::Action& action) const {
    for (const Schema::Field& field : action.fields) {
      if (field.required && find_named(rule_.args, field.name) == nullptr) {
        file_.refuse(rule_.line, action.name + " needs args." + field.name);
      }
    }
  }

  const RuleFile& file_;
  const Rule& rule_;
  const Schema& model_;
};

}  // namespace

BoundRule bind_rule(const RuleFile& file, const Rule& rule, const Schema& model) {
  return rule.action ? RuleBinder(file, rule, model).bind(*rule.action) : BoundRule{&rule};
}

std::string describe(const BoundRule& bound) {
  const Rule& rule = *bound.rule;
  const std::string events = rule.on.empty() ? "any event" : detail::listed(rule.on, "or");
  if (!rule.action) return events + " -> stutter";
  if (rule.action->kind == Source::Kind::path && rule.action->table.empty())
    return events + " -> " + rule.action->path.text;
  std::vector<std::string> actions;
  actions.reserve(bound.actions.size());
  for (const BoundRule::Action& action : bound.actions) actions.emplace_back(action.name.text());
  return events + " -> " + detail::listed(actions, "or");
}

}  // namespace lockstep::mappings
