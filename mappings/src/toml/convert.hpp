#pragma once

#include <optional>
#include <string_view>

#include "toml/rules.hpp"

namespace lockstep::mappings {

/// The integer that the value spells, exact at any size. Empty if it spells none in that form.
std::optional<Json> convert(const Json& json, Conversion conversion, detail::Arena& arena);

/// For messages: what the conversion takes.
std::string_view describe(Conversion conversion);

Name text_of_other(const Json& json);

/// What names an event or looks up a table: a string's text, or else the value as JSON.
inline Name text_of(const Json& json) { return json.is_string() ? Name(json.text()) : text_of_other(json); }

}  // namespace lockstep::mappings
