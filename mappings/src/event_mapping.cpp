#include "lockstep/mapping/event_mapping.hpp"

#include "lockstep/model/spelling.hpp"

namespace lockstep {

EventMapping::EventMapping(std::string name_pointer) : name_pointer_(std::move(name_pointer)) {
  std::optional<Pointer> parsed = Pointer::parse(name_pointer_);
  if (!parsed || name_pointer_.empty())
    throw BadInput("the place of an event's name must be a JSON Pointer, not " + name_pointer_);
  name_ = std::move(*parsed);
}

void EventMapping::on(std::string_view name, Handler handler) {
  rule_named(name).handlers.push_back(std::move(handler));
}

void EventMapping::stutter(std::string_view name) { rule_named(name); }

EventMapping::Rule& EventMapping::rule_named(std::string_view name) {
  const auto [entry, is_new] = index_.emplace(Name(name), rules_.size());
  if (is_new) rules_.push_back({std::string(name)});
  return rules_[entry->second];
}

EventMapping::Rule& EventMapping::rule_for(const Event& event) {
  const Json* found = name_.find(event.json);
  const Name name = found != nullptr ? decode_name(*found, name_pointer_)
                                     : Field(event.json)[std::string_view(name_pointer_).substr(1)].name();
  if (const auto entry = index_.find(name); entry != index_.end()) return rules_[entry->second];
  for (Rule& rule : rules_) {
    if (detail::equal_ignoring_case(rule.name, name.text())) return rule;
  }
  std::vector<std::string> known;
  known.reserve(rules_.size());
  for (const Rule& rule : rules_) known.push_back(rule.name);
  throw BadInput(detail::unknown("event", name.text(), known), origin_);
}

void EventMapping::map(const Event& event, StepSink& steps) {
  steps_ = &steps;
  origin_ = origin_of(event);
  Rule& rule = rule_for(event);
  ++rule.matched;
  for (const Handler& handler : rule.handlers) handler(Field(event.json));
}

MappingSummary EventMapping::summary() const {
  MappingSummary summary;
  for (const Rule& rule : rules_) {
    summary.rules.push_back({rule.handlers.empty() ? rule.name + " -> stutter" : rule.name, 0, rule.matched});
    if (rule.matched == 0)
      summary.warnings.push_back("the mapping's rule for " + rule.name + " matched no event");
  }
  return summary;
}

}  // namespace lockstep
