#include "explore/storage_events.hpp"

#include <fmt/core.h>

#include <map>

#include "explore/histories.hpp"

namespace lockstep::exploring {
namespace {

using storage::Status;

std::string_view word(auto choice) { return words(choice)[static_cast<std::size_t>(choice)]; }

std::string_view timestamp_field(std::string_view action) {
  if (action == "begin") return "read_ts";
  if (action == "prepare") return "prepare_ts";
  return action == "commit" ? "commit_ts" : "ts";
}

bool shows_value(const StorageEvent& event) {
  return event.action == "write" || (event.action == "read" && event.status == Status::ok);
}

std::string quoted_value(std::optional<int> writer) {
  return writer ? '"' + txn_name(*writer) + '"' : "null";
}

std::string tombstone(std::optional<int> writer) {
  return writer ? fmt::format(R"("removed by {}")", txn_name(*writer)) : "null";
}

std::string reported_state(const StorageEvent& event) {
  std::string latest;
  for (int key = 0; const std::optional<int>& writer : event.latest) {
    latest += fmt::format(R"({}"{}":{})", key == 0 ? "" : ",", key_name(key), quoted_value(writer));
    ++key;
  }
  const std::string durable =
      event.all_durable ? fmt::format(R"("all_durable":{},)", *event.all_durable) : "";
  return fmt::format(R"(,"state":{{{}"latest":{{{}}}}})", durable, latest);
}

}  // namespace

std::string describe_event(const StorageEvent& event) {
  std::string detail;
  if (event.ts) detail = fmt::format("{} {}", timestamp_field(event.action), *event.ts);
  if (event.ignore_prepare != storage::IgnorePrepare::no) {
    detail += fmt::format(", ignore_prepare {}", word(event.ignore_prepare));
  }
  if (event.key) detail = key_name(*event.key);
  if (shows_value(event)) detail += " = " + quoted_value(event.writer);
  if (event.status != Status::ok) detail += fmt::format("  {}", word(event.status));
  return fmt::format("{}\t{}\t{}", event.action, event.txn ? txn_name(*event.txn) : "", detail);
}

std::string storage_line(const StorageEvent& event) {
  std::string line;
  line.reserve(128);
  const auto text_field = [&](std::string_view name, std::string_view text) {
    line.append(line.empty() ? "{\"" : ",\"").append(name).append("\":\"").append(text) += '"';
  };
  text_field("event", event.action);
  if (event.txn) text_field("txn", txn_name(*event.txn));
  if (event.key) text_field("key", key_name(*event.key));
  if (event.ts)
    line.append(",\"").append(timestamp_field(event.action)).append("\":") += std::to_string(*event.ts);
  if (event.ignore_prepare != storage::IgnorePrepare::no)
    text_field("ignore_prepare", word(event.ignore_prepare));
  if (event.writer && shows_value(event)) text_field("value", txn_name(*event.writer));
  if (event.key) text_field("status", word(event.status));
  if (!event.latest.empty()) line += reported_state(event);
  line += '}';
  return line;
}

std::vector<std::string> committed_lines(const std::vector<StorageEvent>& events) {
  std::map<int, std::string> operations;
  std::vector<std::string> lines;
  for (const StorageEvent& event : events) {
    if (!event.txn) continue;
    std::string& ops = operations[*event.txn];
    if (event.action == "commit") {
      lines.push_back(
          fmt::format(R"({{"event":"commit","txn":"{}","ops":[{}]}})", txn_name(*event.txn), ops));
    }
    if (!event.key || (event.status != Status::ok && event.status != Status::not_found)) continue;
    const bool is_write = event.action != "read" && event.status == Status::ok;
    ops +=
        fmt::format(R"({}["{}","{}",{}])", ops.empty() ? "" : ",", is_write ? 'w' : 'r', key_name(*event.key),
                    shows_value(event) ? quoted_value(event.writer) : tombstone(event.writer));
  }
  return lines;
}

}  // namespace lockstep::exploring
