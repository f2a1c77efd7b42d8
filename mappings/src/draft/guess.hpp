#pragma once

#include <string>
#include <string_view>

#include "draft/profile.hpp"
#include "lockstep/model/schema.hpp"

// Guesses from names alone. Where two readings are as good, they give none.

namespace lockstep::mappings {

/// The action that a word of the log, such as `txnStart`, probably stands for; or null.
const Schema::Action* guess_action(std::string_view word, const Schema& model);

/// The field whose values most look like the names of events; or null.
const FieldProfile* guess_name_field(const Profile& events, const Schema& model);

/// How many of the field's values look like actions.
std::size_t action_words(const FieldProfile& field, const Schema& model);

/// How well a field of the log fits a field of the named action; 0 for not at all.
int fit(const FieldProfile& found, const Schema::Field& wanted, std::string_view action);

/// The choice that a value of the log, such as `NOTFOUND`, probably stands for; or an empty string.
std::string guess_choice(std::string_view word, const Schema::Field& wanted);

}  // namespace lockstep::mappings
