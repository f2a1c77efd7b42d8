#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "lockstep/storage_driver.hpp"
#include "wiredtiger/engine.hpp"

namespace example::wiredtiger {

/// Runs generated tests on WiredTiger. Opening a database takes far longer than a test, so tests share one:
/// each has keys of its own, and timestamps above all that came before.
class Driver final : public lockstep::StorageDriver {
 public:
  /// `open` gives a new, empty engine. Unless `strict`, what is known to differ from the model is not
  /// reported.
  Driver(std::function<std::unique_ptr<Engine>()> open, bool strict)
      : open_(std::move(open)), strict_(strict) {}

  void reset() override;
  void begin(std::string_view txn, Timestamp read_ts,
             lockstep::storage::IgnorePrepare ignore_prepare) override;
  Answer read(std::string_view txn, std::string_view key) override;
  lockstep::storage::Status write(std::string_view txn, std::string_view key,
                                  std::string_view value) override;
  lockstep::storage::Status remove(std::string_view txn, std::string_view key) override;
  void prepare(std::string_view txn, Timestamp prepare_ts) override;
  void commit(std::string_view txn, Timestamp commit_ts) override;
  void abort(std::string_view txn) override;
  void set_stable(Timestamp ts) override;
  void set_oldest(Timestamp ts) override;
  void rollback_to_stable() override;
  std::optional<Timestamp> all_durable() override;
  std::optional<Answer> latest(std::string_view key) override;

 private:
  Session& session_of(std::string_view txn);
  void release(std::string_view txn);
  [[nodiscard]] std::string own_key(std::string_view key) const;
  Timestamp shifted(Timestamp ts);

  std::function<std::unique_ptr<Engine>()> open_;
  bool strict_;
  std::unique_ptr<Engine> engine_;
  std::vector<std::unique_ptr<Session>> idle_;
  std::map<std::string, std::unique_ptr<Session>, std::less<>> active_;
  std::uint64_t tests_ = 0;  ///< on this engine
  Timestamp base_ = 0;
  Timestamp greatest_ = 0;
  bool rolled_back_ = false;
  bool spoilt_ = false;  ///< the engine refused a call, so its state is not known
};

}  // namespace example::wiredtiger
