#include <toml++/toml.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "lockstep/mapping/decode.hpp"
#include "lockstep/model/spelling.hpp"
#include "toml/rules.hpp"

namespace lockstep::mappings {
namespace {

std::uint32_t line_of(const toml::node& node) { return std::max<std::uint32_t>(node.source().begin.line, 1); }

bool looks_like_pointer(std::string_view text) { return text.starts_with('/') || text.starts_with("@/"); }

bool holds_pointer(const Json& json) {
  if (json.is_array()) return std::ranges::any_of(json.items(), holds_pointer);
  return json.is_string() && looks_like_pointer(json.text());
}

void add_entry(Source& source, std::string_view word, const Source::Entry& entry) {
  source.table[Name(word)] = entry;
  std::int64_t number = 0;
  std::from_chars(word.data(), word.data() + word.size(), number);
  if (std::to_string(number) == word) source.integer_table[number] = entry.value;
}

class RuleParser {
 public:
  explicit RuleParser(RuleFile& file) : file_(file) {}

  void parse(const toml::table& top) {
    check_keys(top, {"model", "event", "stutter", "step"});
    if (const toml::node* model = top.get("model")) file_.model = text(*model, "model");
    const toml::node* event = top.get("event");
    file_.event = event != nullptr ? path(text(*event, "event"), line_of(*event)) : path("/event", 1);
    if (const toml::node* stutter = top.get("stutter")) {
      for (const toml::node* name : one_or_many(*stutter)) {
        file_.stutters.push_back({event_name(*name, "stutter"), line_of(*name)});
      }
    }
    const toml::node* steps = top.get("step");
    if (steps == nullptr) file_.refuse(1, "the mapping has no [[step]]");
    if (!steps->is_array_of_tables()) fail(*steps, "write each step under [[step]], with two brackets");
    for (const toml::node& step : *steps->as_array()) file_.rules.push_back(rule(table(step, "step")));
  }

 private:
  [[noreturn]] void fail(const toml::node& node, const std::string& cause) const {
    file_.refuse(line_of(node), cause);
  }

  void check_keys(const toml::table& table, const std::vector<std::string>& known) const {
    for (const auto& [key, node] : table) {
      if (std::ranges::count(known, key.str()) > 0) continue;
      const bool misplaced = known[0] == "on" && (key == "model" || key == "event");
      fail(node, misplaced ? std::string(key.str()) + " must stand above the first [[step]]"
                           : detail::unknown("key", key.str(), known));
    }
  }

  [[nodiscard]] const std::string& text(const toml::node& node, const std::string& key) const {
    const auto* string = node.as_string();
    if (string == nullptr) fail(node, key + " must be a string");
    if (string->get() == to_fill_in) fail(node, key + " is still to be filled in");
    return string->get();
  }

  [[nodiscard]] const toml::table& table(const toml::node& node, const std::string& key) const {
    const toml::table* found = node.as_table();
    if (found == nullptr) fail(node, key + " must be a table");
    return *found;
  }

  static std::vector<const toml::node*> one_or_many(const toml::node& node) {
    const toml::array* array = node.as_array();
    if (array == nullptr) return {&node};
    std::vector<const toml::node*> nodes;
    for (const toml::node& item : *array) nodes.push_back(&item);
    return nodes;
  }

  [[nodiscard]] std::string event_name(const toml::node& node, const std::string& key) const {
    if (const auto* number = node.as_integer()) return std::to_string(number->get());
    if (!node.is_string()) fail(node, key + " must be an event's name or a list of names");
    return text(node, key);
  }

  [[nodiscard]] Path path(std::string_view written, std::uint32_t line) const {
    const bool in_element = written.starts_with('@');
    std::optional<Pointer> pointer = Pointer::parse(written.substr(in_element ? 1 : 0));
    const std::string shown = describe(Value::text(written));
    if (!pointer || written.empty()) {
      file_.refuse(line, shown + (looks_like_pointer(written) ? " is no JSON Pointer: write ~ as ~0"
                                                              : " is no JSON Pointer, which starts with /"));
    }
    if (in_element && !has_each_) file_.refuse(line, shown + " points into an element, which needs `each`");
    return {std::string(written), std::move(*pointer), in_element};
  }

  Rule rule(const toml::table& step) {
    check_keys(step, {"on", "when", "each", "action", "args", "state", "stutter"});
    Rule rule{line_of(step)};
    if (const toml::node* on = step.get("on")) {
      for (const toml::node* name : one_or_many(*on)) rule.on.push_back(event_name(*name, "on"));
      if (rule.on.empty()) fail(*on, "on names no event; leave it out to match every event");
    }
    has_each_ = false;
    if (const toml::node* each = step.get("each")) rule.each = path(text(*each, "each"), line_of(*each));
    has_each_ = rule.each.has_value();
    if (const toml::node* when = step.get("when")) add_conditions(table(*when, "when"), rule);
    if (stutters(step)) return rule;

    const toml::node* action = step.get("action");
    if (action == nullptr) fail(step, "a [[step]] needs an action, or stutter = true");
    rule.action = source(*action, "action");
    rule.args = named_sources(step, "args");
    rule.state = named_sources(step, "state");
    return rule;
  }

  [[nodiscard]] bool stutters(const toml::table& step) const {
    const toml::node* stutter = step.get("stutter");
    if (stutter == nullptr) return false;
    if (!stutter->is_boolean()) {
      fail(*stutter,
           "in a [[step]], stutter is true or false; a list of names must stand above the first [[step]]");
    }
    if (!stutter->value_or(false)) return false;
    for (const char* key : {"action", "args", "state"}) {
      if (const toml::node* node = step.get(key))
        fail(*node, std::string("a [[step]] that stutters has no ") + key);
    }
    return true;
  }

  void add_conditions(const toml::table& when, Rule& rule) {
    for (const auto& [key, node] : when) {
      Condition condition{path(key.str(), line_of(node)), decode_value(constant(node))};
      (condition.path.in_element ? rule.when_element : rule.when).push_back(std::move(condition));
    }
  }

  std::vector<NamedSource> named_sources(const toml::table& step, const std::string& key) {
    std::vector<NamedSource> sources;
    const toml::node* group = step.get(key);
    if (group == nullptr) return sources;
    for (const auto& [name, node] : table(*group, key)) {
      sources.push_back({std::string(name.str()), source(node, key + '.' + std::string(name.str()))});
    }
    return sources;
  }

  Source source(const toml::node& node, const std::string& key) {
    if (const toml::table* options = node.as_table()) return source_with_options(*options, key);
    if (node.is_string() && looks_like_pointer(text(node, key))) return from(node, key);
    Source fixed{Source::Kind::constant, line_of(node), constant(node)};
    if (holds_pointer(fixed.constant)) {
      file_.warnings.push_back(file_.place(fixed.line) + ": " + key +
                               " is this very list; to follow the pointers in it, write { from = [...] }");
    }
    return fixed;
  }

  Source source_with_options(const toml::table& options, const std::string& key) {
    check_keys(options, {"from", "as", "table", "value"});
    if (const toml::node* value = options.get("value")) {
      if (options.size() > 1) fail(options, "value is taken as it is, so it goes without from, as and table");
      return {Source::Kind::constant, line_of(options), constant(*value)};
    }
    const toml::node* origin = options.get("from");
    if (origin == nullptr) fail(options, key + " needs from or value");
    Source source = from(*origin, key);
    if (const toml::node* as = options.get("as")) set_conversion(source, conversion(*as));
    if (const toml::node* entries = options.get("table")) {
      if (source.kind != Source::Kind::path) fail(*entries, "a table needs one pointer in from, not a list");
      for (const auto& [word, entry] : table(*entries, "table")) {
        if (entry.value_or(std::string_view()) == to_fill_in)
          fail(entry, "the table of " + key + " is still to be filled in");
        add_entry(source, word.str(), {constant(entry), line_of(entry)});
      }
      if (source.table.empty()) fail(*entries, "the table is empty");
    }
    return source;
  }

  Source from(const toml::node& node, const std::string& key) {
    const toml::array* parts = node.as_array();
    Source source{parts != nullptr ? Source::Kind::list : Source::Kind::path, line_of(node)};
    if (parts == nullptr) {
      if (!node.is_string()) fail(node, "from must be a JSON Pointer or a list of them");
      source.path = path(text(node, key), source.line);
      source.path_number = file_.path_count++;
      return source;
    }
    if (parts->empty()) fail(node, "from names no pointer");
    for (const toml::node& part : *parts) {
      source.parts.push_back(part.is_table() ? source_with_options(table(part, key), key) : from(part, key));
    }
    return source;
  }

  [[nodiscard]] Conversion conversion(const toml::node& node) const {
    const std::string& word = text(node, "as");
    if (word == "hex") return Conversion::hex;
    if (word == "int") return Conversion::integer;
    if (word != "time") fail(node, "as: " + detail::unknown("form", word, {"hex", "int", "time"}));
    return Conversion::time;
  }

  static void set_conversion(Source& source, Conversion conversion) {
    if (source.conversion == Conversion::none) source.conversion = conversion;
    for (Source& part : source.parts) set_conversion(part, conversion);
  }

  Json constant(const toml::node& node) {
    detail::Arena& arena = file_.constants;
    if (const auto* string = node.as_string()) return Json::string(arena.keep(string->get()));
    if (const auto* integer = node.as_integer()) return Json::integer(integer->get());
    if (const auto* truth = node.as_boolean()) return Json::boolean(truth->get());
    if (const auto* real = node.as_floating_point(); real != nullptr && std::isfinite(real->get())) {
      return Json::real(real->get());
    }
    if (const toml::array* array = node.as_array()) {
      std::vector<Json> items;
      for (const toml::node& item : *array) items.push_back(constant(item));
      return Json::array(arena.keep(std::span<const Json>(items)));
    }
    const toml::table* object = node.as_table();
    if (object == nullptr) fail(node, "JSON has no such value; put it in quotes");
    std::vector<Member> members;
    for (const auto& [key, item] : *object) members.push_back({arena.keep(key.str()), constant(item)});
    return Json::object(arena.keep(std::span<const Member>(members)));
  }

  RuleFile& file_;
  bool has_each_ = false;
};

// toml++ limits the nesting of values but not the parts of a dotted key, and recurses over both.
void check_dotted_keys(std::string_view text, const RuleFile& file) {
  constexpr std::size_t most_parts = 256;
  std::uint32_t line = 1;
  std::size_t dots = 0;
  bool commented = false;
  for (const char c : text) {
    if (c == '\n') ++line;
    commented = c != '\n' && (commented || c == '#');
    dots = c == '\n' || c == '=' || c == ',' ? 0 : dots + (c == '.' && !commented ? 1 : 0);
    if (dots == most_parts) file.refuse(line, "a key is nested more than 256 levels deep");
  }
}

}  // namespace

std::shared_ptr<const RuleFile> parse_rules(std::string_view text, const std::string& path) {
  auto file = std::make_shared<RuleFile>();
  file->path = path;
  check_dotted_keys(text, *file);
  try {
    RuleParser(*file).parse(toml::parse(text, std::string_view(path)));
  } catch (const toml::parse_error& error) {
    file->refuse(std::max<std::uint32_t>(error.source().begin.line, 1),
                 "not valid TOML: " + std::string(error.description()));
  }
  return file;
}

}  // namespace lockstep::mappings
