#pragma once

#include <optional>

#include "dependencies.hpp"
#include "failure.hpp"

// Each check looks at the positions below `limit`, where the checks before it have passed, and gives the
// first failure.

namespace lockstep::history {

/// The first transaction that the model refuses in this execution.
std::optional<Failure> first_failure(const Execution& execution);

/// What fails whatever the view: the order of replay, a transaction against itself, and reads that
/// return no version, or with timed views the wrong one.
std::optional<Failure> check_transactions(const Execution& execution);
Failure explain_deadlock(const Execution& execution);
/// A read whose source is `missing_version`.
Failure explain_missing_version(const Execution& execution, Index read);
Failure explain_flawed_list(const Execution& execution, const Lists::FlawedRead& flawed);

/// Under the known order only: two writers of a key that read the same version of it.
std::optional<Failure> check_rewrites(const Execution& execution, Index limit);
std::optional<Failure> check_inferred_views(const Execution& execution, Index limit);
/// For the levels whose views need a search: see stale_reads.cpp.
std::optional<Failure> search_stale_reads(const Dependencies& dependencies, const Execution& execution,
                                          kvs::Level level, Index limit);
std::optional<Failure> check_given_views(const Execution& execution, Index limit);
std::optional<Failure> check_timed_views(const Execution& execution, Index limit);
/// NoConflict and Session, with timestamps.
std::optional<Failure> check_timed_axioms(const Execution& execution, Index limit);
/// The real-time axioms, once all else has passed.
std::optional<Failure> check_real_time(const Execution& execution);

/// A transaction that writes a key without seeing the version `unseen` of it.
Failure explain_write_conflict(const Execution& execution, Index write, Index unseen);
/// A transaction whose view is not closed under the relation of `dependencies`.
Failure explain_open_view(const Execution& execution, const Dependencies& dependencies, Index txn,
                          const std::function<bool(Index writer)>& in_view);

/// Runs checks in turn, each only up to the first failure so far.
class Earliest {
 public:
  explicit Earliest(Index limit) : limit_(limit) {}
  [[nodiscard]] Index limit() const { return limit_; }
  void consider(std::optional<Failure> failure) {
    if (!failure) return;
    limit_ = failure->position;
    failure_ = std::move(failure);
  }
  std::optional<Failure> take() { return std::move(failure_); }

 private:
  Index limit_;
  std::optional<Failure> failure_;
};

}  // namespace lockstep::history
