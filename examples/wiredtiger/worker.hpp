#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "support/random.hpp"
#include "wiredtiger/traced_client.hpp"

namespace example::wiredtiger {

enum class Prepares {
  honour,  ///< every read waits for a prepared write, and every commit takes a new timestamp
  ignore,  ///< no read waits
  mixed,   ///< every mode of `ignore_prepare`
};

struct Shape {
  std::uint64_t keys = 20;
  std::uint64_t sessions = 8;
  std::uint64_t threads = 0;  ///< 0: there is only the main thread
  std::uint64_t seed = 1;
  Prepares prepares = Prepares::mixed;
  bool wide_writes = false;

  [[nodiscard]] std::uint64_t workers() const { return threads == 0 ? 1 : threads; }
};

/// One thread's share of the random workload. It interleaves the transactions of its sessions, and keeps all
/// of them open: after one ends, the next event begins another.
class Worker {
 public:
  Worker(const Shape& shape, std::size_t thread, Engine& engine, Oracle& oracle,
         lockstep::hooks::Recorder& trace);

  /// Makes one call, which is one event.
  void step();

 private:
  struct Slot {
    Transaction txn;
    IgnorePrepare ignore_prepare = IgnorePrepare::no;
    std::uint64_t operations_left = 0;
    bool doomed = false;
    bool wrote_shared_key = false;
  };

  void begin(Slot& slot);
  void operate(Slot& slot);
  void change(Slot& slot);
  bool end(Slot& slot);
  IgnorePrepare pick_mode();
  std::string shared_key();
  std::string key_of_thread(std::size_t thread);
  std::string unique_name(char prefix, std::uint64_t& counter) const;

  const Shape shape_;
  const std::size_t thread_;
  /// WiredTiger undoes or resolves a transaction's writes one key at a time, which another thread can see.
  /// So unless asked otherwise, no transaction has two writes whose fate another thread could be watching.
  const bool narrow_;
  Random random_;
  TracedClient client_;
  std::vector<Slot> slots_;
  std::vector<Slot*> idle_;
  std::uint64_t transactions_ = 0;
  std::uint64_t values_ = 0;
};

}  // namespace example::wiredtiger
