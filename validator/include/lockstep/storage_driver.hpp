#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "lockstep/catalog.hpp"
#include "lockstep/storage/terms.hpp"

namespace lockstep {

/// What a driver throws when its engine refuses a call. The model allows every call of a test, so the test
/// fails.
class CallRefused : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The calls of the Storage model on a real engine. All come from one thread, so none may block.
class StorageDriver {
 public:
  struct Answer {
    storage::Status status = storage::Status::not_found;
    std::string value;  ///< where the status is `ok`
  };

  virtual ~StorageDriver() = default;

  /// Before each test: from here on the engine must act as if it were new, whatever was left open.
  virtual void reset() = 0;

  virtual void begin(std::string_view txn, std::uint64_t read_ts, storage::IgnorePrepare ignore_prepare) = 0;
  virtual Answer read(std::string_view txn, std::string_view key) = 0;
  virtual storage::Status write(std::string_view txn, std::string_view key, std::string_view value) = 0;
  virtual storage::Status remove(std::string_view txn, std::string_view key) = 0;
  virtual void prepare(std::string_view txn, std::uint64_t prepare_ts) = 0;
  virtual void commit(std::string_view txn, std::uint64_t commit_ts) = 0;
  virtual void abort(std::string_view txn) = 0;

  // Only tests that were generated with `stable=true` need these.
  virtual void set_stable(std::uint64_t ts);
  virtual void set_oldest(std::uint64_t ts);
  virtual void rollback_to_stable();

  // The engine's state is compared as far as it can tell it.
  virtual std::optional<std::uint64_t> all_durable() { return std::nullopt; }
  /// The key's newest committed value, or `not_found`.
  virtual std::optional<Answer> latest(std::string_view /*key*/) { return std::nullopt; }
};

struct StorageTestOptions {
  bool keep_going = false;       ///< run every test, and count the failures by clause
  bool skip_text_lines = false;  ///< see ReadOptions
  const std::atomic<bool>* stop = nullptr;
};

struct StorageTestResult {
  Report report;  ///< a violation is that of the first test that failed, at the lines of its file
  std::vector<std::string> trace;  ///< that test with the engine's answers, as JSON lines
};

/// Runs a file from `lockstep generate storage` on the driver, and has the model `storage` judge each answer.
/// Bad input gives a report. What the driver throws, other than CallRefused, is passed on.
StorageTestResult run_storage_tests(const Catalog& catalog, StorageDriver& driver, const std::string& path,
                                    const StorageTestOptions& options = {});

}  // namespace lockstep
