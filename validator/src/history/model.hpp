#pragma once

#include <string>
#include <vector>

#include "lockstep/kvs/level.hpp"

namespace lockstep::history {

/// What one of the `kvs:`, `si:` and `isolation:` models asks of a history.
struct Model {
  enum class Family : std::uint8_t { store, axioms, read_committed };

  std::string name;
  std::string summary;
  Family family = Family::store;
  /// Where views are inferred, the `si:` variants are this level too, with real time on top.
  kvs::Level level = kvs::Level::si;
  bool sessions = true;  ///< false: each transaction is a client of its own
  bool return_before = false;
  bool in_return_before = false;

  [[nodiscard]] const kvs::ExecutionTest& test() const { return kvs::execution_test(level); }
  /// CommitBefore comes with either of the other two axioms.
  [[nodiscard]] bool real_time() const { return return_before || in_return_before; }
};

/// The twelve `kvs:` levels first, in the order of kvs::Level.
const std::vector<Model>& all_models();

}  // namespace lockstep::history
