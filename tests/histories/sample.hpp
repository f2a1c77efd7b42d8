#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "lockstep/kvs/guard.hpp"

// Small random histories, in a form that the literal definitions can read.

namespace lockstep::history::test {

constexpr std::size_t most_txns = 10;
constexpr std::size_t most_keys = 4;
using Store = kvs::Store<Plain, most_txns, most_keys>;

/// A transaction's `id` is its slot in a Store, so its reads name their writers.
struct SampleTxn : Store::Transaction {
  std::size_t id = 0;
  Store::View view{};
  int read_ts = 0;
  int commit_ts = 0;
  int start = 0;
  int end = 0;
  int value = 0;  ///< what it writes to each key; 0 is the initial value
  bool unknown = false;

  [[nodiscard]] bool is_update() const { return std::count(writes.begin(), writes.end(), true) > 0; }
};

struct Sample {
  std::vector<SampleTxn> lines;
  std::size_t keys = 0;
  bool has_views = false;
  bool has_read_ts = false;
  bool has_commit_ts = false;

  [[nodiscard]] int value_of(Store::Int version) const {
    for (const SampleTxn& txn : lines) {
      if (Store::version_of(txn.id) == version) return txn.value;
    }
    return 0;
  }
  [[nodiscard]] std::vector<std::string> json() const;
  [[nodiscard]] std::string text() const {
    std::string all;
    for (const std::string& line : json()) all += line + "\n";
    return all;
  }
};

inline std::vector<std::string> Sample::json() const {
  using std::to_string;
  const auto value = [](int number) { return number == 0 ? "null" : to_string(number); };
  const auto add = [](std::string& list, const std::string& item) {
    list += (list.empty() ? "" : ",") + item;
  };
  std::vector<std::string> events;
  for (const SampleTxn& txn : lines) {
    std::string ops;
    std::string view;
    for (std::size_t k = 0; k < keys; ++k) {
      if (txn.reads[k] != Store::unread())
        add(ops, "[\"r\"," + to_string(k) + "," + value(value_of(txn.reads[k])) + "]");
      if (txn.writes[k]) add(ops, "[\"w\"," + to_string(k) + "," + value(txn.value) + "]");
    }
    for (std::size_t t = 0; t < lines.size(); ++t) {
      if (txn.view[t]) add(view, to_string(t));
    }
    std::string event = std::string(R"({"event":")") + (txn.unknown ? "unknown" : "commit") + R"(","txn":)" +
                        to_string(txn.id);
    event += ",\"client\":" + to_string(txn.client) + ",\"ops\":[" + ops + "]";
    if (has_views) event += ",\"view\":[" + view + "]";
    if (has_read_ts) event += ",\"read_ts\":" + to_string(txn.read_ts);
    if (has_commit_ts && txn.is_update()) event += ",\"commit_ts\":" + to_string(txn.commit_ts);
    events.push_back(event + ",\"start\":" + to_string(txn.start) + ",\"end\":" + to_string(txn.end) + "}");
  }
  return events;
}

class Sampler {
 public:
  explicit Sampler(std::uint32_t seed) : random_(seed) {}

  int below(std::size_t count) { return static_cast<int>(random_() % count); }
  bool one_in(std::size_t count) { return below(count) == 0; }

  /// A run of a store at a random level, in which some transactions take a view that it may not allow.
  Sample with_any_views(std::size_t most) {
    Sample sample = shape(most);
    const kvs::Level level = kvs::execution_tests[below(kvs::execution_tests.size())].level;
    Store store(sample.lines.size(), sample.keys);
    for (SampleTxn& txn : sample.lines) {
      const int density = 1 + below(3);
      for (std::size_t s = 0; s < txn.id; ++s) txn.view[s] = store.is_writer(s) && one_in(density);
      if (!one_in(8)) {
        const kvs::Guard guard(store, level);
        Store::Transaction blind{.client = txn.client, .writes = txn.writes};
        const Store::View least = guard.least_view(blind);
        for (std::size_t s = 0; s < txn.id; ++s) txn.view[s] = txn.view[s] || least[s];
        txn.view = guard.closure(txn.view);
      }
      read_and_commit(store, level, txn);
    }
    return sample;
  }

  /// A run in which each transaction reads at a timestamp, and in most runs sees its client's past too.
  Sample with_snapshots(std::size_t most) {
    Sample sample = shape(most);
    sample.has_read_ts = sample.has_commit_ts = true;
    const kvs::Level level =
        std::array{kvs::Level::ra, kvs::Level::mr, kvs::Level::ryw, kvs::Level::si, kvs::Level::si}[below(5)];
    const int lag = 1 + below(6);
    const bool avoids_conflicts = !one_in(3);
    Store store(sample.lines.size(), sample.keys);
    int now = 0;
    for (SampleTxn& txn : sample.lines) {
      txn.read_ts = std::max(0, now - below(lag)) + (one_in(40) ? 2 : 0);
      txn.commit_ts = now += one_in(8) ? 0 : 1;
      txn.view = store.kept_by(txn.client);
      for (std::size_t s = 0; s < txn.id; ++s) {
        txn.view[s] = txn.view[s] || (store.is_writer(s) && sample.lines[s].commit_ts <= txn.read_ts);
        for (std::size_t k = 0; k < sample.keys; ++k) {
          if (avoids_conflicts && store.wrote(s, k) && !txn.view[s]) txn.writes[k] = false;
        }
      }
      read_and_commit(store, level, txn);
    }
    return sample;
  }

  /// Swaps some neighbouring lines; those of one client only seldom.
  void jumble(Sample& sample) {
    for (int swaps = below(2 * sample.lines.size()); swaps > 0; --swaps) {
      const int at = below(sample.lines.size() - 1);
      if (sample.lines[at].client != sample.lines[at + 1].client || one_in(20))
        std::swap(sample.lines[at], sample.lines[at + 1]);
    }
  }

 private:
  Sample shape(std::size_t most) {
    Sample sample{.lines = std::vector<SampleTxn>(3 + below(most - 2)),
                  .keys = std::size_t{2} + below(most_keys - 1)};
    const int clients = 1 + below(5);
    const int sparseness = 2 + below(3);
    for (std::size_t t = 0; t < sample.lines.size(); ++t) {
      SampleTxn& txn = sample.lines[t];
      const int number = static_cast<int>(t) + 1;
      txn.id = t;
      txn.client = static_cast<Store::Int>(below(clients));
      txn.value = txn.commit_ts = number;
      txn.start = 10 * number - below(25);
      txn.end = 10 * number + below(15);
      for (std::size_t k = 0; k < sample.keys; ++k) txn.writes[k] = one_in(sparseness);
    }
    return sample;
  }

  void read_and_commit(Store& store, kvs::Level level, SampleTxn& txn) {
    for (std::size_t k = 0; k < store.keys(); ++k) {
      if (one_in(2)) txn.reads[k] = one_in(60) ? Store::initial() : store.newest(txn.view, k);
    }
    store.commit(level, txn.id, txn, txn.view);
  }

  std::mt19937 random_;
};

}  // namespace lockstep::history::test
