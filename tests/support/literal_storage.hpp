#pragma once

#include <map>
#include <random>
#include <string>
#include <vector>

#include "lockstep/storage/bounded.hpp"
#include "lockstep/storage/model.hpp"

namespace lockstep::testing {

using Indexed = storage::IndexedStore;
using StorageAction = storage::Model::Action;

/// The bounded store, driven by the actions of replay. Each `begin` takes a fresh slot, so names may recur.
/// Keys are "0", "1" and "2"; values and timestamps are small integers.
class LiteralStorage {
 public:
  static constexpr int slots = 32;
  static constexpr int keys = 3;
  using Store = storage::BoundedStore<Plain, slots + 1, keys>;

  explicit LiteralStorage(storage::Lifts lifts = {}) { store.lifts = lifts; }

  /// The names of the clauses that the action fails.
  [[nodiscard]] std::vector<std::string> failures(const StorageAction& action) const;
  void apply(const StorageAction& action);
  /// Random, and answered as the rules say; the caller's part may be wrong.
  [[nodiscard]] StorageAction propose(std::mt19937& random, int names) const;
  /// Whether no `begin` or timestamp fits any more.
  [[nodiscard]] bool full() const { return used_ == slots || clock() > 110; }

  Store store;

 private:
  [[nodiscard]] int slot(const Name& txn) const;
  [[nodiscard]] int clock() const;
  template <class Visit>
  void translate(const StorageAction& action, Visit visit) const;

  std::map<Name, int> slot_of_;
  int used_ = 0;
};

inline Name key_name(int key) { return Name(std::to_string(key)); }
inline Value small_value(int value) { return value == 0 ? Value() : Value::integer(value); }

/// Changes the answer, the value or the timestamp.
void spoil(StorageAction& action, std::mt19937& random);

/// The action as a native event, without its closing brace.
std::string open_event(const StorageAction& action);

}  // namespace lockstep::testing
