#include <algorithm>

#include "lockstep/mapping/decode.hpp"
#include "lockstep/model/spelling.hpp"
#include "toml/convert.hpp"
#include "toml/step_maker.hpp"

namespace lockstep::mappings {
namespace {

bool all_hold(const std::vector<Condition>& conditions, const Json& event, const Json& element) {
  return std::ranges::all_of(conditions, [&](const Condition& condition) {
    const Json* found = condition.path.find(event, element);
    return found != nullptr && decode_value(*found) == condition.value;
  });
}

class RuleMapping final : public Mapping {
 public:
  RuleMapping(std::shared_ptr<const RuleFile> file, const Schema& model)
      : file_(std::move(file)), maker_(*file_) {
    rules_.reserve(file_->rules.size());
    for (const Rule& rule : file_->rules) rules_.push_back({bind_rule(*file_, rule, model)});
    for (const RuleFile::Stutter& stutter : file_->stutters) plans_[Name(stutter.name)].stutters = true;
    for (const Rule& rule : file_->rules) {
      for (const std::string& name : rule.on) plans_.try_emplace(Name(name));
    }
    for (CountedRule& counted : rules_) {
      const std::vector<std::string>& on = counted.bound.rule->on;
      if (on.empty()) other_events_.rules.push_back(&counted);
      for (auto& [name, plan] : plans_) {
        if (on.empty() ? !plan.stutters : std::ranges::count(on, name.text()) > 0)
          plan.rules.push_back(&counted);
      }
    }
  }

  void map(const Event& event, StepSink& steps) override {
    Plan& plan = plan_for(event);
    bool matched = false;
    for (std::span<CountedRule* const> rest = plan.rules; !rest.empty();) {
      const Rule& rule = *rest.front()->bound.rule;
      if (rule.each) {
        const std::size_t size = sharing_a_list(rest);
        matched = apply_to_elements(rest.first(size), *rule.each, event, steps) || matched;
        rest = rest.subspan(size);
        continue;
      }
      if (all_hold(rule.when, event.json, event.json)) {
        matched = true;
        apply(*rest.front(), event, event.json, steps);
      }
      rest = rest.subspan(1);
    }
    if (matched) return;
    if (!plan.stutters) refuse_unmatched(event, plan);
    ++plan.stuttered;
  }

  void finish(StepSink& /*steps*/) override {
    for (const Rule& rule : file_->rules) {
      for (const NamedSource& field : rule.state) {
        if (const Source* unlucky = maker_.never_found(field.source)) {
          file_->refuse(unlucky->line,
                        never_found(*unlucky) + ", so state." + field.name + " was never compared");
        }
      }
    }
    finished_ = true;
  }

  [[nodiscard]] MappingSummary summary() const override {
    MappingSummary summary{{}, file_->warnings};
    for (const RuleFile::Stutter& stutter : file_->stutters) {
      summary.rules.push_back(
          {stutter.name + " -> stutter", stutter.line, plans_.at(Name(stutter.name)).stuttered});
    }
    for (const CountedRule& counted : rules_) {
      summary.rules.push_back({describe(counted.bound), counted.bound.rule->line, counted.matched});
      add_warnings(counted, summary.warnings);
    }
    return summary;
  }

 private:
  struct CountedRule {
    BoundRule bound;
    std::uint64_t matched = 0;
    std::uint64_t elements_left_out = 0;
  };
  /// What to try on the events of one name.
  struct Plan {
    std::vector<CountedRule*> rules;
    bool stutters = false;
    std::uint64_t stuttered = 0;
  };

  Plan& plan_for(const Event& event) {
    const Json* found = plans_.empty() ? nullptr : file_->event.pointer.find(event.json);
    if (found == nullptr) return other_events_;
    const Name name = text_of(*found);
    if (const auto exact = plans_.find(name); exact != plans_.end()) return exact->second;
    for (auto& [known, plan] : plans_) {
      if (known.text().size() == name.text().size() && detail::equal_ignoring_case(known.text(), name.text()))
        return plan;
    }
    return other_events_;
  }

  void apply(CountedRule& counted, const Event& event, const Json& element, StepSink& steps) {
    ++counted.matched;
    if (counted.bound.rule->action) steps.take(maker_.make(counted.bound, event, element));
  }

  // Neighbouring rules that each pick some elements of one list take turns, which keeps the list's order.
  static std::size_t sharing_a_list(std::span<CountedRule* const> rules) {
    const auto list_of = [](const CountedRule* counted) {
      const Rule& rule = *counted->bound.rule;
      return rule.each && !rule.when_element.empty() ? std::string_view(rule.each->text) : std::string_view();
    };
    const std::string_view list = list_of(rules[0]);
    std::size_t size = 1;
    while (!list.empty() && size < rules.size() && list_of(rules[size]) == list) ++size;
    return size;
  }

  bool apply_to_elements(std::span<CountedRule* const> rules, const Path& each, const Event& event,
                         StepSink& steps) {
    matching_.clear();
    for (CountedRule* counted : rules) {
      if (all_hold(counted->bound.rule->when, event.json, event.json)) matching_.push_back(counted);
    }
    if (matching_.empty()) return false;
    const Json* list = each.pointer.find(event.json);
    if (list == nullptr || !list->is_array()) {
      const std::string found = list == nullptr ? "the event has none" : "it is " + lockstep::describe(*list);
      throw BadInput("each needs a list at " + each.text + ", but " + found + " (" +
                         file_->place(matching_.front()->bound.rule->line) + ")",
                     origin_of(event));
    }
    for (const Json& element : list->items()) {
      bool taken = false;
      for (CountedRule* counted : matching_) {
        if (!all_hold(counted->bound.rule->when_element, event.json, element)) continue;
        taken = true;
        apply(*counted, event, element, steps);
      }
      if (!taken) ++matching_.front()->elements_left_out;
    }
    return true;
  }

  [[noreturn]] void refuse_unmatched(const Event& event, const Plan& plan) const {
    const Json* name = file_->event.pointer.find(event.json);
    std::string cause = "no [[step]] of " + file_->path + " matches ";
    cause += name != nullptr ? "the event " + lockstep::describe(*name)
                             : "this event, which has no " + file_->event.text;
    if (!plan.rules.empty()) {
      cause += ": " + why_not(*plan.rules.front()->bound.rule, event);
    } else if (name == nullptr) {
      cause += "; `event` in the mapping says where an event's name is";
    } else {
      std::vector<std::string> known;
      for (const auto& entry : plans_) known.emplace_back(entry.first.text());
      const auto near = detail::near_miss(text_of(*name).text(), known);
      cause +=
          near ? "; did you mean \"" + *near + "\"?" : "; add a [[step]] for it, or list it under stutter";
    }
    throw BadInput(cause, origin_of(event));
  }

  static std::string why_not(const Rule& rule, const Event& event) {
    for (const Condition& condition : rule.when) {
      const Json* found = condition.path.pointer.find(event.json);
      if (found != nullptr && decode_value(*found) == condition.value) continue;
      return "the one on line " + std::to_string(rule.line) + " needs " + condition.path.text + " to be " +
             lockstep::describe(condition.value) + ", and it is " +
             (found != nullptr ? lockstep::describe(*found) : "missing");
    }
    return {};
  }

  static std::string never_found(const Source& source) {
    return source.path.text + " found nothing in any event of its step";
  }

  // What has not happened yet says nothing about a trace that was not read to its end.
  void add_warnings(const CountedRule& counted, std::vector<std::string>& warnings) const {
    const Rule& rule = *counted.bound.rule;
    if (counted.elements_left_out > 0 && rule.each) {
      warnings.push_back(file_->place(rule.line) + ": no step matched " +
                         detail::counted(counted.elements_left_out, "element") + " of " + rule.each->text);
    }
    if (!finished_) return;
    if (counted.matched == 0) {
      warnings.push_back(file_->place(rule.line) + ": the step " + describe(counted.bound) +
                         " never matched");
    }
    for (const NamedSource& argument : rule.args) {
      if (const Source* unlucky = maker_.never_found(argument.source)) {
        warnings.push_back(file_->place(unlucky->line) + ": " + never_found(*unlucky) + ", so " +
                           argument.name + " was always left out");
      }
    }
  }

  std::shared_ptr<const RuleFile> file_;
  StepMaker maker_;
  std::vector<CountedRule> rules_;
  boost::unordered_flat_map<Name, Plan> plans_;
  Plan other_events_;
  std::vector<CountedRule*> matching_;
  bool finished_ = false;
};

}  // namespace

std::unique_ptr<Mapping> make_rule_mapping(std::shared_ptr<const RuleFile> rules, const Schema& model) {
  return std::make_unique<RuleMapping>(std::move(rules), model);
}

}  // namespace lockstep::mappings
