#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "wiredtiger/engine.hpp"

namespace example::wiredtiger {

enum class Fault {
  none,
  stale_read,          ///< a read returns the version before the one that it must see
  read_past_prepare,   ///< a read that must wait for a prepared write returns the version before it
  swallowed_conflict,  ///< a write that conflicts is answered `ok`; its transaction never takes effect
  lost_commit,         ///< a commit that changes a key is turned into an abort
};

/// Each fault but `none`, by its name on a command line.
std::vector<std::pair<std::string, Fault>> fault_names();

enum class Firing { never, once, always };

/// A layer between an engine and its caller that plants a fault. It fires only where the caller gets an
/// answer, or the engine is left in a state, that differs from the right one.
class FaultyEngine final : public Engine {
 public:
  FaultyEngine(std::unique_ptr<Engine> engine, Fault fault, Firing firing = Firing::always)
      : engine_(std::move(engine)), fault_(fault), firing_(firing) {}

  void set_firing(Firing firing) { firing_ = firing; }
  [[nodiscard]] std::uint64_t times_fired() const { return times_fired_; }

  std::unique_ptr<Session> open_session() override;
  void set_stable(Timestamp ts) override { engine_->set_stable(ts); }
  void set_oldest(Timestamp ts) override { engine_->set_oldest(ts); }
  void rollback_to_stable() override;
  Timestamp all_durable() override { return engine_->all_durable(); }
  std::optional<std::string> latest(std::string_view key) override { return engine_->latest(key); }

 private:
  class FaultySession;
  using Content = std::optional<std::string>;
  struct LastChange {
    Content before;
    Content after;
  };

  /// Called at each chance for the fault; says whether to take it.
  bool fire();
  void note_commit(const std::string& key, const Content& content);
  LastChange last_change(std::string_view key);

  std::unique_ptr<Engine> engine_;
  const Fault fault_;
  std::atomic<Firing> firing_;
  std::atomic<std::uint64_t> times_fired_{0};
  std::mutex changes_mutex_;
  std::map<std::string, LastChange, std::less<>> changes_;
};

}  // namespace example::wiredtiger
