#include "shrink/focus.hpp"

#include "lockstep/ingest/document.hpp"
#include "lockstep/mapping/decode.hpp"
#include "report/fields.hpp"

namespace lockstep::shrinking {
namespace {

constexpr std::size_t most_of_a_transaction = 200;
constexpr std::size_t furthest_lead_up = 20'000;

bool mentions(const Json& json, const Value& value) {
  if (decode_value(json) == value) return true;
  const auto in_item = [&](const Json& item) { return mentions(item, value); };
  const auto in_member = [&](const Member& member) { return mentions(member.value, value); };
  return (json.is_array() && std::any_of(json.items().begin(), json.items().end(), in_item)) ||
         (json.is_object() && std::any_of(json.members().begin(), json.members().end(), in_member));
}

/// Walks from an event towards its transaction's begin or end, keeping the nearest steps and the landmarks.
void add_transaction(const Recording& recording, std::size_t from, bool backwards, EventSet& into) {
  const std::uint32_t txn = recording.facts(from).txn;
  std::size_t taken = 0;
  for (std::size_t at = from; txn != 0 && at < recording.size(); backwards ? --at : ++at) {
    const Recording::Facts& facts = recording.facts(at);
    if (facts.txn != txn) continue;
    if (at != from && backwards && facts.ends) return;
    if (++taken <= most_of_a_transaction || facts.begins || facts.ends) into.insert(at);
    if (backwards ? facts.begins : facts.ends) return;
  }
}

std::string caller_of(const Recording& recording, std::size_t event) {
  return field_text(first_field(Document::parse(recording.text(event)).json(), {"process", "client"}));
}

/// The same caller's events since its last step, such as Jepsen's invocations.
void add_lead_up(const Recording& recording, std::size_t from, EventSet& into) {
  const std::string caller = caller_of(recording, from);
  for (std::size_t at = from - 1; !caller.empty() && at < recording.size() && from - at < furthest_lead_up;
       --at) {
    if (caller_of(recording, at) != caller) continue;
    if (recording.facts(at).stepped) return;
    into.insert(at);
  }
}

}  // namespace

EventSet essential_events(const Violation& violation) {
  EventSet events;
  const auto add = [&](Origin origin) {
    if (origin.known()) events.insert(origin.line - 1);
  };
  add(violation.origin);
  for (const Cause& cause : violation.related) {
    if (!cause.incidental) add(cause.origin);
  }
  for (const Dependency& edge : violation.cycle) {
    add(edge.from_origin);
    add(edge.to_origin);
  }
  return events;
}

std::optional<std::size_t> uncited_source(const Recording& recording, const Violation& violation) {
  if (!violation.actual || violation.actual->is_none() || !violation.key_history) return std::nullopt;
  const Value& value = *violation.actual;
  const std::string& key = violation.key_history->key;
  const auto cites_it = [&](const Cause& cause) {
    return cause.step.find(describe(value)) != std::string::npos && cause.step.starts_with("write");
  };
  if (std::any_of(violation.related.begin(), violation.related.end(), cites_it)) return std::nullopt;
  // The text of a name or a scalar is a quick filter, where it needs no escapes.
  const auto is_word = [](std::string_view text) {
    return text.find_first_of("\\[{. ") == std::string_view::npos;
  };
  const std::string written = to_string(value);
  for (std::size_t at = violation.origin.line - 1; at-- > 0;) {
    if (!recording.facts(at).writes) continue;
    const std::string_view text = recording.text(at);
    const auto lacks = [&](const std::string& part) {
      return is_word(part) && text.find(part) == std::string_view::npos;
    };
    if (lacks(written) || lacks(key)) continue;
    const Document event = Document::parse(text);
    const Json* named = first_field(event.json(), {"key"});
    if ((named == nullptr || describe(Name(field_text(named))) == key) && mentions(event.json(), value))
      return at;
  }
  return std::nullopt;
}

EventSet with_their_transactions(const Recording& recording, const EventSet& events) {
  EventSet all = events;
  for (const std::size_t event : events) {
    add_transaction(recording, event, true, all);
    add_transaction(recording, event, false, all);
    add_lead_up(recording, event, all);
  }
  return all;
}

}  // namespace lockstep::shrinking
