#include "lockstep/mapping/binder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "lockstep/mapping/decode.hpp"
#include "lockstep/model/spelling.hpp"

namespace lockstep::detail {
namespace {

constexpr std::uint64_t bit(std::size_t slot) { return std::uint64_t{1} << slot; }
constexpr std::size_t most_warnings = 20;

}  // namespace

std::size_t WordTable::add(std::string_view word) {
  if (const std::size_t known = find(word); known != absent) return known;
  words_.emplace_back(word);
  // Takes the first part of the hash that tells all words apart. Those that still collide are found slowly.
  for (shift_ = 0; shift_ <= 56; ++shift_) {
    entries_ = {};
    bool collides = false;
    for (std::size_t index = 0; index < words_.size(); ++index) {
      const Name name(words_[index]);
      Entry& entry = entries_[hash_value(name) >> shift_ & (entries_.size() - 1)];
      collides = collides || entry.index != absent;
      entry = {name, index};
    }
    if (!collides || shift_ == 56) break;
  }
  return words_.size() - 1;
}

std::size_t WordTable::find_slowly(std::string_view word) const {
  for (std::size_t index = 0; index < words_.size(); ++index) {
    if (words_[index].size() == word.size() && equal_ignoring_case(words_[index], word)) return index;
  }
  return absent;
}

Binder::Binder(Schema schema) : schema_(std::move(schema)), counts_(schema_.actions.size()) {
  Masks common;
  for (const char* name : {"event", "state", "call", "return"}) common.allowed |= bit(fields_.add(name));
  for (const Schema::Field& field : schema_.state) state_fields_.add(field.name);
  for (const Schema::Action& action : schema_.actions) {
    actions_.add(action.name);
    Masks& masks = masks_.emplace_back(common);
    auto& slots = slots_of_action_.emplace_back();
    for (const Schema::Field& field : action.fields) {
      const std::size_t slot = fields_.add(field.name);
      if (slot >= most_fields)
        throw BadInput(fmt::format("a model has at most {} names of fields", most_fields));
      slots.push_back(static_cast<std::uint8_t>(slot));
      masks.allowed |= bit(slot);
      if (field.required) masks.required |= bit(slot);
      if (field.type == "value") masks.keeps_null |= bit(slot);
    }
  }
}

std::size_t Binder::bind(const Step& step) {
  for (; filled_ != 0; filled_ &= filled_ - 1) found_[std::countr_zero(filled_)] = nullptr;
  std::uint64_t present = 0;
  std::uint64_t nulls = 0;
  std::uint64_t contradicted = 0;
  std::uint64_t strangers = 0;
  for (const Member& member : step.json.members()) {
    const std::size_t slot = fields_.find(member.name);
    if (slot == WordTable::absent) {
      strangers = (strangers + std::hash<std::string_view>{}(member.name)) | 1;
      continue;
    }
    if ((present & bit(slot)) != 0 && decode_value(*found_[slot]) != decode_value(member.value)) {
      contradicted |= bit(slot);
    }
    found_[slot] = &member.value;
    present |= bit(slot);
    if (member.value.is_null()) nulls |= bit(slot);
  }
  filled_ = present;

  const std::size_t action = action_of(step);
  const Masks& masks = masks_[action];
  if ((contradicted &= masks.allowed) != 0) {
    const std::string& name = fields_.words()[std::countr_zero(contradicted)];
    throw BadInput(fmt::format("\"{}\" is given twice, with different values", name), step.origin);
  }
  for (nulls &= ~masks.keeps_null; nulls != 0; nulls &= nulls - 1) {
    found_[std::countr_zero(nulls)] = nullptr;
    present &= ~bit(std::countr_zero(nulls));
  }
  if ((masks.required & ~present) != 0) refuse_missing(step, action, present);
  if (strangers != 0 || (present & ~masks.allowed) != 0) {
    // Spelling is slow to judge, and a trace has few shapes of event.
    const std::uint64_t shape = hash_value(Value::integer(strangers ^ (present * 64 + action))) | 1;
    if (std::exchange(judged_shapes_[(shape >> 1) % judged_shapes_.size()], shape) != shape) {
      warn_of_near_misses(step, action, present);
    }
  }
  slots_ = &slots_of_action_[action];
  ++counts_[action];
  return action;
}

std::size_t Binder::action_of(const Step& step) const {
  const Json* event = found_[event_slot];
  if (event == nullptr) {
    for (const Member& member : step.json.members()) {
      if (!near_miss(member.name, {"event"})) continue;
      throw BadInput(
          fmt::format("no \"event\" field; is {} a misspelling of it?", describe(Json::string(member.name))),
          step.origin);
    }
    throw BadInput(
        "no \"event\" field; a log in its own vocabulary needs --mapping, and `lockstep init` drafts one",
        step.origin);
  }
  if (!event->is_string()) throw BadInput("\"event\" must be a string, not " + describe(*event), step.origin);
  const std::size_t action = actions_.find(event->text());
  if (action == WordTable::absent)
    throw BadInput(unknown("event", event->text(), actions_.words()), step.origin);
  return action;
}

void Binder::refuse_missing(const Step& step, std::size_t action, std::uint64_t present) const {
  const Masks& masks = masks_[action];
  const std::string& name = fields_.words()[std::countr_zero(masks.required & ~present)];
  std::string cause = fmt::format("{} lacks \"{}\"", schema_.actions[action].name, name);
  for (const Member& member : step.json.members()) {
    const std::size_t slot = fields_.find(member.name);
    if (equal_ignoring_case(member.name, name)) {
      cause += ": it is null";
    } else if (slot != WordTable::absent && (masks.allowed & bit(slot)) != 0) {
      continue;
    } else if (near_miss(member.name, {name}) || name.ends_with("_" + std::string(member.name))) {
      cause += fmt::format("; did you mean it by {}?", describe(Json::string(member.name)));
    }
  }
  throw BadInput(cause, step.origin);
}

void Binder::warn_of_near_misses(const Step& step, std::size_t action, std::uint64_t present) {
  const std::uint64_t allowed = masks_[action].allowed;
  std::vector<std::string> lacking;
  for (std::uint64_t rest = allowed & ~present; rest != 0; rest &= rest - 1) {
    lacking.push_back(fields_.words()[std::countr_zero(rest)]);
  }
  for (const Member& member : step.json.members()) {
    const std::size_t slot = fields_.find(member.name);
    if (slot != WordTable::absent && (allowed & bit(slot)) != 0) continue;
    const auto near = near_miss(member.name, lacking);
    if (!near || warnings_.size() == most_warnings || !warned_.emplace(member.name).second) continue;
    warnings_.push_back({step.origin, fmt::format("the field {} is ignored; did you mean \"{}\"?",
                                                  describe(Json::string(member.name)), *near)});
  }
}

std::size_t Binder::state_field(std::string_view name) const {
  const std::size_t place = state_fields_.find(name);
  if (place == WordTable::absent) throw BadInput(unknown("field of state", name, state_fields_.words()));
  return place;
}

}  // namespace lockstep::detail
