#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "lockstep/catalog.hpp"

namespace lockstep {

struct ProveOptions {
  std::string subject;
  GivenSettings settings;  ///< without `max_ts`, timestamps have no bound
  std::string against;     ///< empty: the subject's own invariants are proved
  std::string fault;
  std::string trace_name = "counterexample";  ///< the file that a violation's lines refer to
  bool inductive = false;                     ///< one step from any state that keeps the invariants
  std::optional<std::uint64_t> max_depth;     ///< in steps
  std::optional<std::chrono::duration<double>> timeout;
  const std::atomic<bool>* stop = nullptr;
  /// Called now and then with the steps unrolled and the symbolic states found so far.
  std::function<void(std::uint64_t depth, std::uint64_t states)> progress;
  /// Given each obligation as SMT-LIB, which is unsatisfiable if it holds. The name is safe for a file.
  std::function<void(const std::string& name, const std::string& smt2)> smt2;
};

struct Proof {
  Report report;
  std::vector<std::string> trace;  ///< the counterexample as JSON lines, if there is one
};

/// Decides with Z3 whether the subject refines the model. Throws BadInput for bad options.
Proof prove(const Catalog& catalog, const ProveOptions& options);

}  // namespace lockstep
