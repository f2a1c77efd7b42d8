#include "recorder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "lockstep/mapping/decode.hpp"
#include "lockstep/model/spelling.hpp"

namespace lockstep::history {
namespace {

// Places in the schema.
enum class Action : std::uint8_t { commit, abort, unknown, begin, read, write, append };
enum TxnField : std::uint8_t {
  txn_field,
  client_field,
  view_field,
  read_ts_field,
  commit_ts_field,
  start_field,
  end_field,
  version_order_field,
  keeps_session_field,
  ops_field,
};
enum OperationField : std::uint8_t { key_field = 1, value_field, status_field };

constexpr std::array<std::string_view, 4> statuses{"ok", "not_found", "rollback", "prepare_conflict"};
constexpr std::size_t status_ok = 0;
constexpr std::size_t status_not_found = 1;
constexpr std::array<std::string_view, 2> version_orders{"lines", "guess"};

Operation decode_operation(const Json& json) {
  if (json.is_string() && json.text() == "r") return Operation::read;
  if (json.is_string() && json.text() == "w") return Operation::write;
  constexpr std::array<std::string_view, 5> words{"r", "w", "append", "read", "write"};
  return static_cast<Operation>(decode_choice(json, "operation", words) % 3);
}

void note_usage(Origin& first, Origin origin) {
  if (!first.known()) first = origin;
}

}  // namespace

Schema history_schema() {
  std::vector<Schema::Field> opening{
      {"txn", "name"},
      {"client", "name", false},
      {"view", "list", false},
      {"read_ts", "timestamp", false},
      {"commit_ts", "timestamp", false},
      {"start", "integer", false},
      {"end", "integer", false},
      {"version_order", "choice", false, {version_orders.begin(), version_orders.end()}},
      {"keeps_session", "boolean", false},
  };
  std::vector<Schema::Field> ending = opening;
  ending.push_back({"ops", "list", false});
  const auto operation = [](bool needs_value) {
    return std::vector<Schema::Field>{{"txn", "name"},
                                      {"key", "name"},
                                      {"value", "value", needs_value},
                                      {"status", "choice", false, {statuses.begin(), statuses.end()}}};
  };
  return {.actions = {{"commit", ending},
                      {"abort", ending},
                      {"unknown", ending},
                      {"begin", opening},
                      {"read", operation(false)},
                      {"write", operation(true)},
                      {"append", operation(true)}},
          .state = {{"latest", "object", false}}};
}

Recorder::Recorder(const Value& initial_value, std::string timed_model)
    : binder_(history_schema()),
      fingerprints_(history_, initial_value),
      timed_model_(std::move(timed_model)) {}

void Recorder::take(const Step& step) {
  const auto action = static_cast<Action>(binder_.bind(step));
  Name name = decode_name(*binder_.field(txn_field), "txn");
  if (binder_.state() != nullptr && action != Action::commit) {
    warn_once(warned_of_state_, step.origin, "\"state\" is compared only on a commit");
  }
  switch (action) {
    case Action::commit:
      return end(step, std::move(name), Outcome::committed);
    case Action::abort:
      return end(step, std::move(name), Outcome::aborted);
    case Action::unknown:
      return end(step, std::move(name), Outcome::unknown);
    case Action::begin:
      return begin(step, name);
    case Action::read:
      return hold(step, name, Operation::read);
    case Action::write:
      return hold(step, name, Operation::write);
    case Action::append:
      return hold(step, name, Operation::append);
  }
}

Recorder::Draft& Recorder::draft_of(const Step& step, const Name& name) {
  const auto [entry, is_new] = open_.try_emplace(name);
  if (is_new) {
    entry->second.opened = ++opened_;
    entry->second.txn.origin = step.origin;
  }
  return entry->second;
}

void Recorder::begin(const Step& step, const Name& name) {
  if (const auto open = open_.find(name); open != open_.end()) {
    throw BadInput(fmt::format("{} begins again, but has not ended since line {}", describe(name),
                               std::uint64_t{open->second.txn.origin.line}));
  }
  read_fields(draft_of(step, name));
}

void Recorder::hold(const Step& step, const Name& name, Operation operation) {
  Draft& draft = draft_of(step, name);
  const Index key = fingerprints_.key(*binder_.field(key_field));
  const Json* given = binder_.field(value_field);
  const Json value = given != nullptr ? *given : Json();
  if (const Json* field = binder_.field(status_field)) {
    const std::size_t status = decode_choice(*field, "status", statuses);
    const bool found_nothing = status == status_not_found && operation == Operation::read;
    if (found_nothing && !value.is_null())
      throw BadInput("a read with the status not_found has the value " + describe(value));
    if (status != status_ok && !found_nothing) return;
  }
  const bool is_plain = value.is_null() || value.kind() == Json::Kind::integer;
  draft.operations.push_back(
      {operation, key, is_plain ? value : Json(), is_plain ? Document() : Document(value)});
}

void Recorder::end(const Step& step, Name name, Outcome outcome) {
  Draft draft;
  if (const auto open = open_.empty() ? open_.end() : open_.find(name); open != open_.end()) {
    draft = std::move(open->second);
    open_.erase(open);
  }
  const Json* operations = binder_.field(ops_field);
  if (operations == nullptr && opened_ == 0 && outcome == Outcome::committed) {
    const auto members = step.json.members();
    const auto near = std::find_if(members.begin(), members.end(), [](const Member& member) {
      return member.value.is_array() && detail::near_miss(member.name, {"ops", "operations"});
    });
    throw BadInput(
        "commit lacks \"ops\", and no begin, read or write came before it" +
        (near == members.end() ? "" : "; did you mean it by " + describe(Json::string(near->name)) + "?"));
  }
  draft.txn.origin = step.origin;
  read_fields(draft);
  finish(draft, std::move(name), outcome, operations);
  if (outcome == Outcome::committed && binder_.state() != nullptr) read_state(*binder_.state());
}

void Recorder::finish(Draft& draft, Name name, Outcome outcome, const Json* operations) {
  fingerprints_.open(outcome);
  for (const HeldOperation& held : draft.operations) {
    fingerprints_.add(held.operation, held.key, held.plain.is_null() ? held.stored.json() : held.plain);
  }
  if (operations != nullptr) read_operations(*operations);
  if (outcome == Outcome::unknown) {
    history_.has_unknowns = true;
    draft.txn.client = none;
    draft.txn.has_end = false;
    draft.txn.has_view = false;
  }
  fingerprints_.close(draft.txn, std::move(name));
  if (outcome != Outcome::committed) return;
  validate(history_.txns[history_.txns.size() - 1], history_.names.back());
  if (!draft.txn.has_view) return;
  history_.views.resize(history_.txns.size());
  history_.views.back().first = history_.viewed.size();
  for (const Index member : draft.view) history_.viewed.push_back(member);
  history_.views.back().last = history_.viewed.size();
}

void Recorder::close_open_transactions() {
  std::vector<std::pair<Name, Draft>> drafts(open_.begin(), open_.end());
  open_.clear();
  std::sort(drafts.begin(), drafts.end(),
            [](const auto& a, const auto& b) { return a.second.opened < b.second.opened; });
  for (auto& [name, draft] : drafts) {
    try {
      finish(draft, name, Outcome::unknown, nullptr);
    } catch (const BadInput& error) {
      throw BadInput(error.what(), draft.txn.origin);
    }
  }
}

void Recorder::read_fields(Draft& draft) {
  Transaction& txn = draft.txn;
  if (const Json* client = binder_.field(client_field)) {
    const auto [entry, is_new] =
        client_numbers_.try_emplace(decode_name(*client, "client"), history_.clients.size());
    if (is_new) history_.clients.push_back(entry->first);
    txn.client = entry->second;
  }
  if (const Json* view = binder_.field(view_field)) read_view(*view, draft);
  if (const Json* ts = binder_.field(read_ts_field)) {
    txn.read_ts = decode_timestamp(*ts, "read_ts");
    txn.has_read_ts = true;
  }
  if (const Json* ts = binder_.field(commit_ts_field)) {
    txn.commit_ts = decode_timestamp(*ts, "commit_ts");
    txn.has_commit_ts = true;
  }
  // A call is logged when it returns, which says nothing of when it took effect.
  if (binder_.call_time() != nullptr) txn.line_is_guess = true;
  if (const Json* order = binder_.field(version_order_field)) {
    txn.line_is_guess = version_orders[decode_choice(*order, "version_order", version_orders)] == "guess";
  }
  if (const Json* keeps = binder_.field(keeps_session_field))
    txn.keeps_session = decode_boolean(*keeps, "keeps_session");
  if (timed_model_.empty()) return;
  if (const Json* time = binder_.field(start_field)) {
    txn.start = decode_integer(*time, "start");
    txn.has_start = true;
  }
  if (const Json* time = binder_.field(end_field)) {
    txn.end = decode_integer(*time, "end");
    txn.has_end = true;
  }
}

void Recorder::read_view(const Json& view, Draft& draft) {
  if (!view.is_array()) throw BadInput("\"view\" must be a list of transactions, not " + describe(view));
  draft.txn.has_view = true;
  draft.view.clear();
  for (const Json& member : view.items()) {
    const auto [entry, is_new] =
        viewed_numbers_.try_emplace(decode_name(member, "view"), history_.viewed_names.size());
    if (is_new) history_.viewed_names.push_back(entry->first);
    draft.view.push_back(entry->second);
  }
}

void Recorder::read_operations(const Json& operations) {
  if (!operations.is_array())
    throw BadInput("\"ops\" must be a list of operations, not " + describe(operations));
  for (const Json& json : operations.items()) {
    const std::span<const Json> parts = json.is_array() ? json.items() : std::span<const Json>();
    if (parts.size() == 3) {
      fingerprints_.add(decode_operation(parts[0]), fingerprints_.key(parts[1]), parts[2]);
    } else if (parts.size() == 2 && decode_operation(parts[0]) == Operation::read) {
      fingerprints_.add(Operation::read, fingerprints_.key(parts[1]), Json());
    } else {
      throw BadInput(
          R"(an operation must be ["r", key, value], ["w", key, value] or ["append", key, element], not )" +
          describe(json));
    }
  }
}

void Recorder::read_state(const Json& state) {
  if (!state.is_object()) throw BadInput("\"state\" must be an object, not " + describe(state));
  for (const Member& field : state.members()) {
    static_cast<void>(binder_.state_field(field.name));
    if (field.value.is_null()) continue;
    if (!field.value.is_object()) {
      throw BadInput("\"latest\" must be an object from keys to values, not " + describe(field.value));
    }
    for (const Member& entry : field.value.members()) {
      history_.reported.push_back(
          {history_.txns.size() - 1, fingerprints_.key(Json::string(entry.name)), decode_value(entry.value)});
    }
  }
}

void Recorder::validate(const Transaction& txn, const Name& name) {
  const auto all_or_none = [&](Usage& usage, bool given, std::string_view field) {
    note_usage(given ? usage.with : usage.without, txn.origin);
    if (!usage.with.known() || !usage.without.known()) return given;
    throw BadInput(fmt::format("this transaction lacks \"{}\", which the one on line {} has; give it for all "
                               "committed transactions or for none",
                               field, std::uint64_t{usage.with.line}),
                   usage.without);
  };
  history_.has_read_ts = all_or_none(read_ts_usage_, txn.has_read_ts, "read_ts");
  history_.has_views = all_or_none(view_usage_, txn.has_view, "view");
  if (!txn.writes.empty()) {
    if (txn.has_read_ts && !txn.has_commit_ts) {
      throw BadInput(describe(name) + R"( writes and has "read_ts", but lacks "commit_ts")");
    }
    note_usage(txn.has_commit_ts ? commit_ts_usage_.with : commit_ts_usage_.without, txn.origin);
    history_.has_commit_ts = commit_ts_usage_.with.known();
    if (history_.has_commit_ts && commit_ts_usage_.without.known() && !warned_of_commit_ts_) {
      warn_once(
          warned_of_commit_ts_, commit_ts_usage_.without,
          "this update lacks \"commit_ts\" though others have it, so the place of its versions is a guess");
    }
  }
  if (timed_model_.empty()) return;
  if (!txn.has_start || !txn.has_end) {
    const char* lacking = txn.has_start ? "\"end\"" : txn.has_end ? "\"start\"" : R"("start" and "end")";
    throw BadInput(fmt::format("{} lacks {}, which {} needs", describe(name), lacking, timed_model_));
  }
  if (txn.end < txn.start) {
    throw BadInput(
        fmt::format(R"({} has "end" {}, before its "start" {})", describe(name), txn.end, txn.start));
  }
}

void Recorder::warn_once(bool& warned, Origin origin, std::string message) {
  if (!std::exchange(warned, true)) warnings_.push_back({origin, std::move(message)});
}

std::vector<Warning> Recorder::warnings() const {
  std::vector<Warning> all = binder_.warnings();
  all.insert(all.end(), warnings_.begin(), warnings_.end());
  return all;
}

}  // namespace lockstep::history
