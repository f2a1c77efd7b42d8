#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "lockstep/ingest/arena.hpp"
#include "lockstep/ingest/pointer.hpp"
#include "lockstep/mapping/mapping.hpp"

// A mapping file as data. It knows no model yet, and is not changed once loaded, so checks can share it.

namespace lockstep::mappings {

/// A pointer into the event, or into the element that `each` is at.
struct Path {
  std::string text;
  Pointer pointer;
  bool in_element = false;

  [[nodiscard]] const Json* find(const Json& event, const Json& element) const {
    return pointer.find(in_element ? element : event);
  }
};

enum class Conversion : std::uint8_t { none, hex, integer, time };

/// Where a step gets its action, an argument or a field of state.
struct Source {
  enum class Kind : std::uint8_t { constant, path, list };
  struct Entry {
    Json value;
    std::uint32_t line = 0;
  };

  Kind kind = Kind::constant;
  std::uint32_t line = 0;
  Json constant;
  Path path;
  std::size_t path_number = 0;  ///< among all the paths of the file's sources
  std::vector<Source> parts;
  Conversion conversion = Conversion::none;
  boost::unordered_flat_map<Name, Entry> table;  ///< empty where there is none
  /// Those of its entries that an integer's text finds, so that no integer need be printed.
  boost::unordered_flat_map<std::int64_t, Json> integer_table;
};

struct NamedSource {
  std::string name;
  Source source;
};

struct Condition {
  Path path;
  Value value;
};

/// One `[[step]]`.
struct Rule {
  std::uint32_t line = 0;
  std::vector<std::string> on;  ///< empty: every event
  std::vector<Condition> when;
  std::optional<Path> each;
  std::vector<Condition> when_element;
  std::optional<Source> action;  ///< empty: it stutters
  std::vector<NamedSource> args;
  std::vector<NamedSource> state;
};

struct RuleFile {
  struct Stutter {
    std::string name;
    std::uint32_t line = 0;
  };

  std::string path;
  std::string model;
  Path event;
  std::vector<Stutter> stutters;
  std::vector<Rule> rules;
  std::size_t path_count = 0;
  std::vector<std::string> warnings;
  detail::Arena constants;

  /// `file:line`.
  [[nodiscard]] std::string place(std::uint32_t line) const { return path + ':' + std::to_string(line); }
  [[noreturn]] void refuse(std::uint32_t line, const std::string& cause) const {
    throw BadInput(place(line) + ": " + cause);
  }
};

/// What `lockstep init` writes where it has no guess. A mapping that still holds it is refused.
inline constexpr std::string_view to_fill_in = "FILL-IN";

/// Throws BadInput, with `path:line` and the cause.
std::shared_ptr<const RuleFile> parse_rules(std::string_view text, const std::string& path);

/// Throws BadInput if the rules do not fit the model.
std::unique_ptr<Mapping> make_rule_mapping(std::shared_ptr<const RuleFile> rules, const Schema& model);

}  // namespace lockstep::mappings
