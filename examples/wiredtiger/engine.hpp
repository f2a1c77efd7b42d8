#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "lockstep/hooks/storage.hpp"

namespace example::wiredtiger {

using lockstep::hooks::storage::IgnorePrepare;
using lockstep::hooks::storage::Status;
using Timestamp = std::uint64_t;

/// The engine refused a call, with an error that is no status of the Storage model.
class EngineError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Answer {
  Status status = Status::not_found;
  std::string value;  ///< where the status is `ok`
};

/// Runs one transaction at a time, on one thread at a time. Destroying it aborts an open transaction.
class Session {
 public:
  virtual ~Session() = default;
  virtual void begin(Timestamp read_ts, IgnorePrepare ignore_prepare) = 0;
  virtual Answer read(std::string_view key) = 0;
  virtual Status write(std::string_view key, std::string_view value) = 0;
  virtual Status remove(std::string_view key) = 0;
  virtual void prepare(Timestamp prepare_ts) = 0;
  virtual void commit(std::optional<Timestamp> commit_ts) = 0;
  virtual void abort() = 0;
};

/// The calls of the Storage model. Any thread may make them. It must outlive its sessions.
class Engine {
 public:
  virtual ~Engine() = default;
  virtual std::unique_ptr<Session> open_session() = 0;
  virtual void set_stable(Timestamp ts) = 0;
  virtual void set_oldest(Timestamp ts) = 0;
  virtual void rollback_to_stable() = 0;
  virtual Timestamp all_durable() = 0;
  /// The key's newest committed value.
  virtual std::optional<std::string> latest(std::string_view key) = 0;
};

/// The real library, with one empty table in a temporary folder, for at most so many sessions at once.
std::unique_ptr<Engine> open_wiredtiger(std::size_t sessions);

}  // namespace example::wiredtiger
