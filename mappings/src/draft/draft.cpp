#include "lockstep/mapping/draft.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <set>

#include "draft/guess.hpp"
#include "lockstep/ingest/document.hpp"
#include "lockstep/mapping/decode.hpp"
#include "lockstep/model/spelling.hpp"
#include "toml/convert.hpp"

namespace lockstep::mappings {
namespace {

// JSON's escapes are TOML's too.
std::string toml_string(std::string_view text) { return to_string(Json::string(text)); }

/// The events of one name.
struct EventKind {
  std::optional<std::string> name;
  Profile profile;
};

/// Sorts events by their name, once it has seen enough of them to guess where that is.
class Survey {
 public:
  Survey(const Schema& model, std::string name_pointer)
      : model_(model), name_pointer_(std::move(name_pointer)) {
    if (!name_pointer_.empty()) settle();
  }

  void add(const Json& event) {
    constexpr std::size_t enough_to_guess = 2000;
    if (settled_) return sort(event);
    first_events_.emplace_back(event);
    if (first_events_.size() == enough_to_guess) settle();
  }

  void settle() {
    if (std::exchange(settled_, true)) return;
    Profile all;
    for (const Document& event : first_events_) all.add(event.json());
    if (const FieldProfile* guessed = guess_name_field(all, model_)) name_pointer_ = guessed->pointer;
    const std::optional<Pointer> pointer = Pointer::parse(name_pointer_);
    if (!pointer)
      throw BadInput("--event takes a JSON Pointer, such as /msg, not " + toml_string(name_pointer_));
    name_ = *pointer;
    for (const Document& event : std::exchange(first_events_, {})) sort(event.json());
  }

  [[nodiscard]] const std::string& name_pointer() const { return name_pointer_; }
  [[nodiscard]] const std::vector<EventKind>& kinds() const { return kinds_; }

 private:
  void sort(const Json& event) {
    constexpr std::size_t most_kinds = 500;
    const Json* found = name_pointer_.empty() ? nullptr : name_.find(event);
    const auto name = found != nullptr ? std::optional(std::string(text_of(*found).text())) : std::nullopt;
    const auto [place, is_new] = places_.try_emplace(name, kinds_.size());
    if (is_new && kinds_.size() == most_kinds) {
      throw BadInput(
          fmt::format("{} has over {} values, so it is not the name of an event; point --event at the name",
                      name_pointer_, most_kinds));
    }
    if (is_new) kinds_.push_back({name});
    kinds_[place->second].profile.add(event);
  }

  const Schema& model_;
  std::string name_pointer_;
  Pointer name_;
  bool settled_ = false;
  std::vector<Document> first_events_;
  std::map<std::optional<std::string>, std::size_t> places_;
  std::vector<EventKind> kinds_;
};

class DraftWriter {
 public:
  DraftWriter(const Schema& model, const std::string& name_pointer, detail::Draft& draft)
      : model_(model), name_pointer_(name_pointer), draft_(draft) {}

  /// A few hexadecimal numbers may have no letter, so the other kinds of event are asked too.
  void note_hex_fields(const EventKind& kind) {
    for (const FieldProfile& field : kind.profile.fields) {
      if (field.all_hex && !field.all_timestamps) hex_fields_.insert(field.pointer);
    }
  }

  void write_head(const std::string& model_name) {
    line(fmt::format("# Drafted from {}. Each line is a guess from names: check it, and replace every {}.",
                     detail::counted(draft_.events, "event"), to_fill_in));
    line("# For an event that is no step of the model, write `stutter = true` in place of its action.");
    line("# The model's actions, with optional arguments in brackets:");
    for (const Schema::Action& action : model_.actions) line("#   " + action.name + signature(action.fields));
    if (!model_.state.empty()) line("# State that a step may report:" + signature(model_.state));
    line("\nmodel = " + toml_string(model_name));
    if (!name_pointer_.empty()) line("event = " + toml_string(name_pointer_));
  }

  void write_rule(const EventKind& kind) {
    ++draft_.rules;
    used_ = {name_pointer_};
    candidates_.clear();
    line(fmt::format("\n# {}, with:", detail::counted(kind.profile.count, "event")));
    list_fields(kind.profile);
    for (const auto& [pointer, elements] : kind.profile.lists) list_fields(elements);
    if (!kind.name && !name_pointer_.empty())
      line("# They have no name. Without `when`, this step takes every event.");
    line("[[step]]");
    if (kind.name) line("on = " + toml_string(*kind.name));
    const std::vector<const Schema::Action*> actions = write_action(kind);
    for (const FieldProfile& field : kind.profile.fields) candidates_.push_back(&field);
    std::set<std::string> written;
    for (const Schema::Action* action : actions) {
      for (const Schema::Field& field : action->fields) {
        if (written.insert(field.name).second) write_field("args.", field, action->name);
      }
    }
    if (actions.empty()) return;
    for (const Schema::Field& field : model_.state) write_field("state.", field, "state");
  }

 private:
  void line(const std::string& text) { draft_.toml += text + '\n'; }

  std::string blank() {
    ++draft_.blanks;
    return toml_string(to_fill_in);
  }

  static std::string signature(const std::vector<Schema::Field>& fields) {
    std::string text;
    for (const Schema::Field& field : fields) {
      const std::string name = field.choices.empty()
                                   ? field.name
                                   : fmt::format("{}={}", field.name, fmt::join(field.choices, "|"));
      text += field.required ? ' ' + name : " [" + name + ']';
    }
    return text;
  }

  void list_fields(const Profile& profile) {
    constexpr std::size_t few = 6;
    for (const FieldProfile& field : profile.fields) {
      if (field.is_object || field.pointer == name_pointer_) continue;
      const bool all_shown = field.all_strings && !field.many_words && field.words.size() <= few;
      std::vector<std::string> values;
      for (const std::string& word : field.words)
        values.push_back(toml_string(word));  // NOLINT(*-vector-operation)
      const std::string pointer = toml_string(field.pointer);
      line(fmt::format("#   {:<16} {}{}", pointer.substr(1, pointer.size() - 2),
                       all_shown ? detail::listed(values, "or") : "such as " + field.example,
                       field.count < profile.count ? fmt::format("  (in {})", field.count) : ""));
    }
  }

  std::vector<const Schema::Action*> write_action(const EventKind& kind) {
    if (const Schema::Action* action = kind.name ? guess_action(*kind.name, model_) : nullptr) {
      line("action = " + toml_string(action->name));
      return {action};
    }
    for (const auto& [pointer, elements] : kind.profile.lists) {
      const FieldProfile* field = action_field(elements);
      if (field == nullptr) continue;
      line("each = " + toml_string(pointer));
      for (const FieldProfile& member : elements.fields) candidates_.push_back(&member);
      return write_action_table(*field);
    }
    if (const FieldProfile* field = action_field(kind.profile)) return write_action_table(*field);
    line("action = " + blank());
    return {};
  }

  [[nodiscard]] const FieldProfile* action_field(const Profile& profile) const {
    const auto found = std::ranges::find_if(profile.fields, [&](const FieldProfile& field) {
      return field.pointer != name_pointer_ && field.count == profile.count &&
             2 * action_words(field, model_) > field.words.size();
    });
    return found == profile.fields.end() ? nullptr : &*found;
  }

  std::vector<const Schema::Action*> write_action_table(const FieldProfile& field) {
    std::vector<const Schema::Action*> actions;
    used_.insert(field.pointer);
    line("action = " + with_table(field, [&](const std::string& word) {
           const Schema::Action* action = guess_action(word, model_);
           if (action != nullptr) actions.push_back(action);
           return action != nullptr ? action->name : "";
         }));
    return actions;
  }

  std::string with_table(const FieldProfile& field,
                         const std::function<std::string(const std::string&)>& guess) {
    std::vector<std::string> entries;
    for (const std::string& word : field.words) {
      const std::string meaning = guess(word);
      entries.push_back(toml_string(word) + " = " + (meaning.empty() ? blank() : toml_string(meaning)));
    }
    return fmt::format("{{ from = {}, table = {{ {} }} }}", toml_string(field.pointer),
                       fmt::join(entries, ", "));
  }

  void write_field(const std::string& group, const Schema::Field& wanted, std::string_view action) {
    const FieldProfile* best = nullptr;
    int best_fit = 0;
    for (const FieldProfile* candidate : candidates_) {
      const int score = used_.contains(candidate->pointer) ? 0 : fit(*candidate, wanted, action);
      if (score > best_fit) best = candidate;
      best_fit = std::max(best_fit, score);
    }
    if (best != nullptr) {
      used_.insert(best->pointer);
      line(group + wanted.name + " = " + source_text(*best, wanted));
    } else if (wanted.required || (wanted.name == "value" && group == "args.")) {
      line(group + wanted.name + " = " + blank());
    }
  }

  std::string source_text(const FieldProfile& found, const Schema::Field& wanted) {
    const auto is_choice = [&](const std::string& word) {
      return word == "null" || std::ranges::any_of(wanted.choices, [&](const std::string& choice) {
               return detail::equal_ignoring_case(word, choice);
             });
    };
    if (wanted.type == "choice" && !std::ranges::all_of(found.words, is_choice)) {
      return with_table(found, [&](const std::string& word) { return guess_choice(word, wanted); });
    }
    const bool plain = found.all_timestamps && !(found.all_hex && hex_fields_.contains(found.pointer));
    if ((wanted.type == "timestamp" || wanted.type == "integer") && !plain) {
      return fmt::format("{{ from = {}, as = \"{}\" }}", toml_string(found.pointer),
                         found.all_times ? "time" : "hex");
    }
    return toml_string(found.pointer);
  }

  const Schema& model_;
  const std::string& name_pointer_;
  detail::Draft& draft_;
  std::vector<const FieldProfile*> candidates_;
  std::set<std::string> used_;
  std::set<std::string> hex_fields_;
};

}  // namespace
}  // namespace lockstep::mappings

namespace lockstep::detail {

Draft draft_mapping(EventSource& source, const std::string& model_name, const Schema& model,
                    std::string name_pointer) {
  Draft draft;
  mappings::Survey survey(model, std::move(name_pointer));
  for (auto events = source.next(); !events.empty(); events = source.next()) {
    for (const Event& event : events) {
      if (event.json.find("lockstep_gap") != nullptr) continue;
      ++draft.events;
      survey.add(event.json);
    }
  }
  survey.settle();
  mappings::DraftWriter writer(model, survey.name_pointer(), draft);
  writer.write_head(model_name);
  for (const mappings::EventKind& kind : survey.kinds()) writer.note_hex_fields(kind);
  for (const mappings::EventKind& kind : survey.kinds()) writer.write_rule(kind);
  return draft;
}

}  // namespace lockstep::detail
