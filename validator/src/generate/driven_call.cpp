#include "generate/driven_call.hpp"

#include <fmt/core.h>

#include "lockstep/mapping/decode.hpp"

namespace lockstep {
namespace generating {
namespace {

using storage::Status;

const Json& field_of(const Json& event, std::string_view name) {
  const Json* field = event.find(name);
  if (field == nullptr) throw BadInput(fmt::format("this event of a test needs the field \"{}\"", name));
  return *field;
}

std::string_view text_of(const Json& event, std::string_view name) {
  const Json& field = field_of(event, name);
  if (!field.is_string()) detail::refuse_field(field, name, "a string");
  return field.text();
}

std::uint64_t timestamp_of(const Json& event, std::string_view name) {
  return decode_unsigned(field_of(event, name), name);
}

storage::IgnorePrepare mode_of(const Json& event) {
  const Json* mode = event.find("ignore_prepare");
  if (mode == nullptr) return storage::IgnorePrepare::no;
  return static_cast<storage::IgnorePrepare>(
      decode_choice(*mode, "ignore_prepare", words(storage::IgnorePrepare{})));
}

[[noreturn]] void refuse_missing(std::string_view call) {
  throw BadInput(fmt::format("the driver has no {}; generate the tests without stable=true", call));
}

}  // namespace

Json DrivenCall::operator()(const Json& event) {
  members_.clear();
  values_.clear();
  // Only arguments are copied, so that no expected answer can pass for the engine's.
  for (const std::string_view name :
       {"event", "txn", "key", "read_ts", "ignore_prepare", "prepare_ts", "commit_ts", "ts"}) {
    if (const Json* argument = event.find(name)) members_.push_back({name, *argument});
  }
  call(event);
  if (const Json* state = event.find("state")) report_state(*state);
  return Json::object(members_);
}

void DrivenCall::call(const Json& event) {
  const std::string_view action = text_of(event, "event");
  if (action == "set_stable") return driver_.set_stable(timestamp_of(event, "ts"));
  if (action == "set_oldest") return driver_.set_oldest(timestamp_of(event, "ts"));
  if (action == "rollback_to_stable") return driver_.rollback_to_stable();

  const std::string_view txn = text_of(event, "txn");
  if (action == "begin") return driver_.begin(txn, timestamp_of(event, "read_ts"), mode_of(event));
  if (action == "prepare") return driver_.prepare(txn, timestamp_of(event, "prepare_ts"));
  if (action == "commit") return driver_.commit(txn, timestamp_of(event, "commit_ts"));
  if (action == "abort") return driver_.abort(txn);
  if (action == "remove") return answer(driver_.remove(txn, text_of(event, "key")));
  if (action == "write") {
    members_.push_back({"value", field_of(event, "value")});
    return answer(driver_.write(txn, text_of(event, "key"), text_of(event, "value")));
  }
  if (action != "read")
    detail::refuse_field(field_of(event, "event"), "event", "a Storage action in lower case");
  StorageDriver::Answer read = driver_.read(txn, text_of(event, "key"));
  if (read.status == Status::ok) members_.push_back({"value", kept(std::move(read.value))});
  answer(read.status);
}

void DrivenCall::answer(Status status) {
  members_.push_back({"status", Json::string(words(status).at(static_cast<std::size_t>(status)))});
}

void DrivenCall::report_state(const Json& expected) {
  state_.clear();
  latest_.clear();
  if (expected.find("all_durable") != nullptr) {
    if (const auto ts = driver_.all_durable()) state_.push_back({"all_durable", Json::unsigned_integer(*ts)});
  }
  if (const Json* keys = expected.find("latest"); keys != nullptr && keys->is_object()) {
    for (const Member& key : keys->members()) {
      std::optional<StorageDriver::Answer> latest = driver_.latest(key.name);
      if (latest)
        latest_.push_back({key.name, latest->status == Status::ok ? kept(std::move(latest->value)) : Json()});
    }
  }
  if (!latest_.empty()) state_.push_back({"latest", Json::object(latest_)});
  if (!state_.empty()) members_.push_back({"state", Json::object(state_)});
}

Json DrivenCall::kept(std::string text) { return Json::string(values_.emplace_back(std::move(text))); }

}  // namespace generating

void StorageDriver::set_stable(std::uint64_t /*ts*/) { generating::refuse_missing("set_stable"); }
void StorageDriver::set_oldest(std::uint64_t /*ts*/) { generating::refuse_missing("set_oldest"); }
void StorageDriver::rollback_to_stable() { generating::refuse_missing("rollback_to_stable"); }

}  // namespace lockstep
