#include "toml/step_maker.hpp"

#include <algorithm>

#include "lockstep/mapping/decode.hpp"
#include "lockstep/model/spelling.hpp"
#include "toml/convert.hpp"

namespace lockstep::mappings {

Step StepMaker::make(const BoundRule& bound, const Event& event, const Json& element) {
  event_ = &event;
  element_ = &element;
  arena_.clear();
  const BoundRule::Action& action = action_of(bound, *bound.rule->action);  // NOLINT(*-optional-access)
  auto* const members = arena_.allocate<Member>(action.arguments.size() + 2);
  Member* member = members;
  *member++ = {"event", Json::string(action.name.text())};
  for (const BoundRule::Argument& argument : action.arguments) {
    if (evaluate(*argument.source, member->value)) {
      member++->name = argument.name;
    } else if (argument.required) {
      refuse(*argument.source, std::string(action.name.text()) + " needs " + argument.name +
                                   ", but the event has no " + missing_path(*argument.source));
    }
  }
  if (!bound.state.empty()) {
    auto* const state = arena_.allocate<Member>(bound.state.size());
    Member* field = state;
    for (const BoundRule::Argument& reported : bound.state) {
      if (evaluate(*reported.source, field->value)) field++->name = reported.name;
    }
    if (field != state) *member++ = {"state", Json::object({state, field})};
  }
  return {Json::object({members, member}), origin_of(event), bound.rule->line};
}

const BoundRule::Action& StepMaker::action_of(const BoundRule& bound, const Source& source) {
  if (source.kind == Source::Kind::constant) return bound.actions.front();
  Json given;
  if (!evaluate(source, given))
    refuse(source, "the event has no " + source.path.text + ", which gives the action");
  for (const BoundRule::Action& action : bound.actions) {
    if (given.is_string() && action.name.text() == given.text()) return action;
  }
  const Name name = text_of(given);
  for (const BoundRule::Action& action : bound.actions) {
    if (detail::equal_ignoring_case(action.name.text(), name.text())) return action;
  }
  std::vector<std::string> known;
  known.reserve(bound.actions.size());
  for (const BoundRule::Action& action : bound.actions) known.emplace_back(action.name.text());
  refuse(source, source.path.text + " gives an " + detail::unknown("action", name.text(), known));
}

bool StepMaker::evaluate(const Source& source, Json& out) {
  if (source.kind == Source::Kind::list) return evaluate_list(source, out);
  if (source.kind == Source::Kind::constant) {
    out = source.constant;
    return true;
  }
  const Json* found = source.path.find(event_->json, *element_);
  Luck& luck = paths_[source.path_number];
  luck = std::max(luck, found != nullptr ? Luck::found : Luck::missed);
  if (found == nullptr) return false;
  if (source.conversion != Conversion::none) {
    out = converted(source, *found);
    found = &out;
  }
  out = source.table.empty() ? *found : looked_up(source, *found);
  return true;
}

bool StepMaker::evaluate_list(const Source& source, Json& out) {
  Json* const items = arena_.allocate<Json>(source.parts.size());
  bool whole = true;
  for (std::size_t i = 0; i < source.parts.size(); ++i) whole = evaluate(source.parts[i], items[i]) && whole;
  out = Json::array({items, source.parts.size()});
  return whole;
}

Json StepMaker::converted(const Source& source, const Json& value) {
  if (const std::optional<Json> number = convert(value, source.conversion, arena_)) return *number;
  refuse(source, source.path.text + " must be " + std::string(describe(source.conversion)) + ", not " +
                     lockstep::describe(value));
}

const Json& StepMaker::looked_up(const Source& source, const Json& value) const {
  if (value.kind() == Json::Kind::integer) {
    const auto entry = source.integer_table.find(value.as_integer());
    if (entry != source.integer_table.end()) return entry->second;
  } else if (const auto entry = source.table.find(text_of(value)); entry != source.table.end()) {
    return entry->second.value;
  }
  refuse(source, source.path.text + " is " + lockstep::describe(value) + ", which its table lacks");
}

std::string StepMaker::missing_path(const Source& source) const {
  if (source.kind == Source::Kind::path)
    return source.path.find(event_->json, *element_) == nullptr ? source.path.text : "";
  for (const Source& part : source.parts) {
    if (std::string text = missing_path(part); !text.empty()) return text;
  }
  return {};
}

const Source* StepMaker::never_found(const Source& source) const {
  if (source.kind == Source::Kind::path)
    return paths_[source.path_number] == Luck::missed ? &source : nullptr;
  for (const Source& part : source.parts) {
    if (const Source* unlucky = never_found(part)) return unlucky;
  }
  return nullptr;
}

void StepMaker::refuse(const Source& source, const std::string& cause) const {
  throw BadInput(cause + " (" + file_.place(source.line) + ")", origin_of(*event_));
}

}  // namespace lockstep::mappings
