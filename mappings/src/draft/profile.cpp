#include "draft/profile.hpp"

#include <algorithm>

#include "lockstep/mapping/decode.hpp"
#include "toml/convert.hpp"

namespace lockstep::mappings {
namespace {

constexpr std::size_t most_profiled_fields = 100;
constexpr std::size_t most_words = 64;
constexpr std::size_t longest_word = 100;
constexpr int deepest_field = 4;

std::string escaped_for_pointer(std::string_view name) {
  std::string token;
  for (const char c : name) token += c == '~' ? "~0" : c == '/' ? "~1" : std::string(1, c);
  return token;
}

bool is_natural(const Json& json) {
  if (json.kind() == Json::Kind::integer) return json.as_integer() >= 0;
  if (!json.is_string()) return json.kind() == Json::Kind::unsigned_integer;
  return !json.text().empty() && json.text().find_first_not_of("0123456789") == std::string_view::npos;
}

void note_word(FieldProfile& field, const Json& value) {
  if (field.many_words) return;
  field.many_words =
      value.is_array() || value.is_object() || (value.is_string() && value.text().size() > longest_word);
  if (field.many_words) return;
  const Name word = text_of(value);
  if (std::ranges::count(field.words, word.text()) == 0) field.words.emplace_back(word.text());
  field.many_words = field.words.size() > most_words;
}

void note_value(FieldProfile& field, const Json& value) {
  if (field.count++ == 0 || field.example == "null") field.example = lockstep::describe(value);
  note_word(field, value);
  if (value.is_null()) return;
  detail::Arena scratch;
  const bool pair =
      value.is_array() && value.items().size() == 2 && std::ranges::all_of(value.items(), is_natural);
  field.all_strings = field.all_strings && value.is_string();
  field.all_names =
      field.all_names && (value.is_string() || is_natural(value) || value.kind() == Json::Kind::integer);
  field.all_timestamps = field.all_timestamps && (is_natural(value) || pair);
  field.all_hex = field.all_hex && convert(value, Conversion::hex, scratch).has_value();
  field.all_times = field.all_times && convert(value, Conversion::time, scratch).has_value();
  field.is_list = field.is_list || value.is_array();
  field.is_object = field.is_object || value.is_object();
}

}  // namespace

const FieldProfile* Profile::find(const std::string& pointer) const {
  const auto place = places_.find(pointer);
  return place == places_.end() ? nullptr : &fields[place->second];
}

void Profile::add_members(const Json& object, const std::string& pointer, int depth) {
  for (const Member& member : object.members()) {
    if (member.name.size() > longest_word) continue;
    const std::string path = pointer + '/' + escaped_for_pointer(member.name);
    if (!places_.contains(path)) {
      if (fields.size() == most_profiled_fields) continue;
      places_[path] = fields.size();
      fields.push_back({path, std::string(member.name)});
    }
    note_value(fields[places_[path]], member.value);
    if (member.value.is_object() && depth < deepest_field) add_members(member.value, path, depth + 1);
    if (member.value.is_array() && !path.starts_with('@')) add_elements(member.value, path);
  }
}

void Profile::add_elements(const Json& list, const std::string& pointer) {
  for (const Json& element : list.items()) {
    if (!element.is_object()) continue;
    auto found = std::ranges::find(lists, pointer, &std::pair<std::string, Profile>::first);
    if (found == lists.end()) found = lists.insert(found, {pointer, {}});
    ++found->second.count;
    found->second.add_members(element, "@", 0);
  }
}

}  // namespace lockstep::mappings
