#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "support/command_line.hpp"
#include "support/random.hpp"
#include "support/threads.hpp"

namespace example {

/// A client of a store of numbered registers, which records its own transactions.
/// Once the store has refused a transaction, every call up to the next `begin` does nothing.
class RegisterClient {
 public:
  virtual ~RegisterClient() = default;
  virtual void begin() = 0;
  virtual void read(std::uint64_t key) = 0;
  /// Writes a value that nobody has written before.
  virtual void write(std::uint64_t key) = 0;
  virtual void commit() = 0;
};

/// Three fixed interleavings, so that no anomaly depends on luck, and then random transactions on a thread
/// for each client.
struct RegisterWorkload {
  std::uint64_t clients = 4;
  std::uint64_t transactions = 200;
  std::uint64_t keys = 8;
  std::uint64_t seed = 1;
  bool only_random = false;

  void add_options(CommandLine& line) {
    line.number("clients", clients, 2, 64, "concurrent clients");
    line.number("transactions", transactions, 0, UINT64_MAX, "random transactions for each client");
    line.number("keys", keys, 2, 1'000'000, "keys");
    line.number("seed", seed, 0, UINT64_MAX, "decides what each client tries");
    line.flag("only-random", only_random, "leave out the fixed interleavings");
  }

  void run(const std::vector<std::unique_ptr<RegisterClient>>& all) const {
    if (!only_random) {
      invite_lost_update(*all[0], *all[1]);
      invite_write_skew(*all[0], *all[1]);
      invite_fractured_read(*all[0], *all[1]);
    }
    run_threads(all.size(), [&](std::size_t index) {
      Random random(seed, index);
      for (std::uint64_t done = 0; done < transactions; ++done) run_one(*all[index], random);
    });
  }

 private:
  static void invite_lost_update(RegisterClient& first, RegisterClient& second) {
    for (RegisterClient* client : {&first, &second}) {
      client->begin();
      client->read(0);
    }
    for (RegisterClient* client : {&first, &second}) {
      client->write(0);
      client->commit();
    }
  }

  static void invite_write_skew(RegisterClient& first, RegisterClient& second) {
    first.begin();
    first.read(0);
    second.begin();
    second.read(1);
    first.write(1);
    second.write(0);
    first.commit();
    second.commit();
  }

  static void invite_fractured_read(RegisterClient& reader, RegisterClient& writer) {
    reader.begin();
    reader.read(0);
    writer.begin();
    writer.write(0);
    writer.write(1);
    writer.commit();
    reader.read(1);
    reader.commit();
  }

  void run_one(RegisterClient& client, Random& random) const {
    client.begin();
    for (std::uint64_t left = 1 + random.below(4); left > 0; --left) {
      const std::uint64_t key = random.below(keys);
      const bool writes = random.one_in(2);
      if (!writes || !random.one_in(4)) client.read(key);
      if (writes) client.write(key);
    }
    client.commit();
  }
};

}  // namespace example
