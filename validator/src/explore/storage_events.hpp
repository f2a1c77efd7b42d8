#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lockstep/storage/terms.hpp"

namespace lockstep::exploring {

/// One step of the `storage` subject, with its answer.
struct StorageEvent {
  std::string_view action;
  std::optional<int> txn;
  std::optional<int> key;
  std::optional<int> ts;
  storage::IgnorePrepare ignore_prepare = storage::IgnorePrepare::no;
  storage::Status status = storage::Status::ok;
  std::optional<int> writer;  ///< of the version that was written or looked at; none for the initial one
  std::optional<int> all_durable;
  std::vector<std::optional<int>>
      latest;  ///< for each key, whose value it holds; empty if it is not reported
};

/// Tabs separate the action, its transaction and the rest.
std::string describe_event(const StorageEvent& event);
/// A line of a Storage trace.
std::string storage_line(const StorageEvent& event);
/// One line of a history for each commit. A removal writes a tombstone of its own.
std::vector<std::string> committed_lines(const std::vector<StorageEvent>& events);

}  // namespace lockstep::exploring
