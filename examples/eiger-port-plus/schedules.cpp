#include "eiger-port-plus/schedules.hpp"

#include <algorithm>
#include <map>
#include <random>

namespace example::eiger {
namespace {

class Scheduler {
 public:
  Scheduler(Cluster& cluster, std::uint64_t txns, std::uint64_t seed)
      : cluster_(cluster), txns_left_(txns), random_(seed) {}

  void run() {
    for (int client = 0; client < cluster_.clients(); ++client) begin(client);
    while (!in_flight_.empty()) {
      const auto [arrival, message] = *in_flight_.begin();
      in_flight_.erase(in_flight_.begin());
      now_ = arrival;
      send(cluster_.deliver(message));
      if (cluster_.idle(message.client)) begin(message.client);
    }
  }

 private:
  // The standard's distributions differ between libraries, and a seed should give one trace everywhere.
  std::uint64_t below(std::uint64_t limit) { return random_() % limit; }

  void begin(int client) {
    if (txns_left_ == 0) return;
    --txns_left_;
    std::vector<int> keys;
    for (std::uint64_t draws = 1 + below(4); draws > 0; --draws) {
      const auto key = static_cast<int>(below(cluster_.keys()));
      if (std::ranges::count(keys, key) == 0) keys.push_back(key);
    }
    send(below(2) == 0 ? cluster_.read(client, keys) : cluster_.write(client, keys));
  }

  /// One message in eight is slow enough for whole transactions to pass it.
  void send(std::vector<Message> messages) {
    for (Message& message : messages) {
      message.lose = below(8) == 0;
      const std::uint64_t longest = below(8) == 0 ? 200 : 10;
      in_flight_.emplace(now_ + 1 + below(longest), message);
    }
  }

  Cluster& cluster_;
  std::uint64_t txns_left_;
  std::mt19937_64 random_;
  std::uint64_t now_ = 0;
  std::multimap<std::uint64_t, Message> in_flight_;
};

void deliver_all(Cluster& cluster, const std::vector<Message>& messages) {
  for (const Message& message : messages) deliver_all(cluster, cluster.deliver(message));
}

}  // namespace

void run_at_random(Cluster& cluster, std::uint64_t txns, std::uint64_t seed) {
  Scheduler(cluster, txns, seed).run();
}

void run_divergence(Cluster& cluster) {
  constexpr int alice = 0;
  constexpr int bob = 1;
  constexpr int x = 0;
  constexpr int y = 1;
  const auto write = [&](int client, int key) { deliver_all(cluster, cluster.write(client, {key})); };
  const auto read = [&](int client, int key) { deliver_all(cluster, cluster.read(client, {key})); };

  // Nobody has heard from x, so both have a gst of 0 and read their own writes: Alice y = 3, Bob y = 1.
  write(bob, y);
  write(alice, y);
  write(alice, y);
  read(alice, y);
  read(bob, y);
  // Bob hears from x, and his gst passes y = 3.
  write(bob, x);
  read(bob, y);
  // Alice's gst passes her y = 4. Eiger-PORT steps back over all that she wrote without having seen y = 1.
  write(alice, y);
  write(alice, x);
  read(alice, y);
}

}  // namespace example::eiger
