#include "draft/guess.hpp"

#include <algorithm>
#include <cctype>
#include <map>

#include "lockstep/model/spelling.hpp"

namespace lockstep::mappings {
namespace {

using Words = std::vector<std::string>;

/// `txnStart` and `TXN_START` both give `txn` and `start`.
Words words_of(std::string_view name) {
  Words words(1);
  unsigned char last = 0;
  for (const unsigned char c : name) {
    const bool boundary = std::isalnum(c) == 0 || (std::isupper(c) != 0 && std::islower(last) != 0);
    if (boundary && !words.back().empty()) words.emplace_back();
    if (std::isalnum(c) != 0) words.back() += static_cast<char>(std::tolower(c));
    last = c;
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

/// Also takes `committed` for `commit`.
bool has_word(const Words& words, std::string_view stem) {
  return std::ranges::any_of(words, [&](std::string_view word) {
    if (!word.starts_with(stem)) return false;
    const std::string_view ending = word.substr(stem.size());
    return ending.empty() ||
           (stem.size() > 3 && (ending == "d" || ending == "ed" || ending == "ted" || ending == "s"));
  });
}

/// The likelier ones come first.
const Words& synonyms(const std::string& name) {
  static const std::map<std::string, Words> table{
      {"begin", {"start", "open", "began"}},
      {"read", {"get", "search", "find", "lookup", "select", "fetch", "r"}},
      {"write", {"put", "insert", "update", "upsert", "set", "wrote", "w"}},
      {"remove", {"delete", "del", "erase"}},
      {"abort", {"rollback", "cancel"}},
      {"txn", {"tx", "transaction", "tid", "xid", "txid", "txnid", "id", "request"}},
      {"key", {"k", "row", "path"}},
      {"value", {"val", "v", "body", "data"}},
      {"status", {"rc", "result", "outcome", "code", "ret"}},
      {"client", {"session", "sid", "process", "user", "conn"}},
      {"read_ts", {"snapshot", "snap", "sts"}},
      {"commit_ts", {"cts", "version"}},
      {"prepare_ts", {"prepare"}},
      {"ignore_prepare", {"ignore"}},
      {"all_durable", {"durable"}},
      {"ok", {"0", "success", "found", "hit", "done"}},
      {"not_found", {"missing", "miss", "absent"}},
      {"rollback", {"conflict"}}};
  static const Words none;
  const auto found = table.find(name);
  return found == table.end() ? none : found->second;
}

/// Above 100 for the name's own words, below for a synonym.
int likeness(const Words& found, const std::string& name) {
  Words own = words_of(name);
  if (own.size() > 1) std::erase(own, "set");
  if (!own.empty() &&
      std::ranges::all_of(own, [&](const std::string& word) { return has_word(found, word); })) {
    return 100 + static_cast<int>(own.size());
  }
  int score = 90;
  for (const std::string& synonym : synonyms(name)) {
    if (has_word(found, synonym)) return score;
    --score;
  }
  return 0;
}

bool has_type(const FieldProfile& found, const std::string& type) {
  if (type == "name") return found.all_names;
  if (type == "timestamp" || type == "integer")
    return found.all_timestamps || found.all_hex || found.all_times;
  if (type == "choice" || type == "boolean") return !found.many_words;
  if (type == "list") return found.is_list;
  return type != "object" || found.is_object;
}

}  // namespace

const Schema::Action* guess_action(std::string_view word, const Schema& model) {
  const Words words = words_of(word);
  const Schema::Action* best = nullptr;
  int best_score = 0;
  for (const Schema::Action& action : model.actions) {
    int score = likeness(words, action.name);
    if (score > 0 && score < 100) score = 1;
    if (score > 0 && score == best_score) best = nullptr;
    if (score > best_score) best = &action;
    best_score = std::max(best_score, score);
  }
  return best;
}

std::size_t action_words(const FieldProfile& field, const Schema& model) {
  if (field.many_words || !field.all_strings) return 0;
  return std::ranges::count_if(field.words,
                               [&](const std::string& word) { return guess_action(word, model) != nullptr; });
}

const FieldProfile* guess_name_field(const Profile& events, const Schema& model) {
  const Words usual{"event", "ev", "evt", "msg", "message", "op", "type", "action", "kind", "cmd", "command"};
  const FieldProfile* best = nullptr;
  std::size_t best_score = 0;
  for (const FieldProfile& field : events.fields) {
    if (!field.all_strings || field.many_words || 2 * field.count < events.count) continue;
    const bool usual_name = std::ranges::any_of(
        words_of(field.name), [&](const std::string& word) { return std::ranges::count(usual, word) > 0; });
    const std::size_t evidence = 2 * action_words(field, model) + (usual_name ? 3 : 0);
    const std::size_t score =
        evidence * (field.count == events.count ? 2 : 1) * (field.words.size() > 1 ? 2 : 1);
    if (score > best_score) best = &field;
    best_score = std::max(best_score, score);
  }
  return best;
}

int fit(const FieldProfile& found, const Schema::Field& wanted, std::string_view action) {
  if (!has_type(found, wanted.type)) return 0;
  const Words words = words_of(found.name);
  const int spare_words = static_cast<int>(std::min<std::size_t>(words.size(), 5));
  // Only the very name is taken for a clock's reading: a logger's own time is seldom a model's timestamp.
  const int score = likeness(words, wanted.name);
  if (score > 100) return 10 * score - spare_words;
  if (found.all_times && wanted.type != "value") return 0;
  if (score > 0) return 10 * score - spare_words;
  const bool the_actions_own = wanted.required || wanted.name.starts_with(action);
  const bool stamp = has_word(words, "ts") || has_word(words, "timestamp") || has_word(words, "lsn");
  if (wanted.type != "timestamp" || !the_actions_own || !stamp) return 0;
  return 100 + static_cast<int>(std::ranges::count(found.pointer, '/'));
}

std::string guess_choice(std::string_view word, const Schema::Field& wanted) {
  if (const auto near = detail::near_miss(word, wanted.choices)) return *near;
  const Words words = words_of(word);
  for (const std::string& choice : wanted.choices) {
    if (words.size() == 1 && std::ranges::count(synonyms(choice), words[0]) > 0) return choice;
  }
  return {};
}

}  // namespace lockstep::mappings
