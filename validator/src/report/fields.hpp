#pragma once

#include <initializer_list>
#include <string_view>

#include "lockstep/ingest/json.hpp"
#include "lockstep/model/spelling.hpp"

namespace lockstep {

/// The member under the first of these names that the object has, in any letter case, and that is not null.
inline const Json* first_field(const Json& object, std::initializer_list<std::string_view> names) {
  if (!object.is_object()) return nullptr;
  for (const std::string_view name : names) {
    for (const Member& member : object.members()) {
      const bool named = member.name.size() == name.size() &&
                         (member.name == name || detail::equal_ignoring_case(member.name, name));
      if (named && !member.value.is_null()) return &member.value;
    }
  }
  return nullptr;
}

/// A string's own text, the JSON of anything else, and nothing for no member.
inline std::string field_text(const Json* json) {
  if (json == nullptr) return "";
  return json->is_string() ? std::string(json->text()) : to_string(*json);
}

}  // namespace lockstep
