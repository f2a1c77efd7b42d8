#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "explore/limits.hpp"
#include "prove/rewrite.hpp"

namespace lockstep::proving {

/// Ends a proof early: a limit was reached, or the solver gave up.
struct Stopped {
  std::string why;     ///< `the time limit was reached`
  std::string remedy;  ///< `raise --timeout or lower a bound`
};

/// Runs a proof, and gives what stopped it before its end, if anything did.
std::optional<Stopped> run_until_stopped(const auto& proof) {
  try {
    proof();
    return std::nullopt;
  } catch (Stopped& stopped) {
    return std::move(stopped);
  } catch (const std::bad_alloc&) {
    return Stopped{"memory ran out", "lower a bound"};
  }
}

/// Z3, behind the questions that the prover asks of terms. Each throws Stopped if it cannot be answered.
class Solver {
 public:
  /// The budget must outlive the solver, which watches it even in the middle of a question.
  explicit Solver(const exploring::Budget& budget);
  ~Solver();
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  /// Whether the formula can hold. Answers are remembered.
  bool possible(TermId formula);
  /// The place of one of the formulas that can hold.
  std::optional<std::size_t> find_possible(std::span<const TermId> formulas);
  /// Values under which a possible formula holds: integers as near to 0, and as few flags set, as are readily
  /// found. The result has been checked without Z3.
  Rewriter small_example(TermId formula);

  /// Throws Stopped if the budget is spent.
  void check_budget() const;
  [[nodiscard]] std::uint64_t queries() const { return queries_; }

 private:
  class Z3;
  bool satisfiable(std::span<const TermId> alternatives);
  /// The values of the last satisfiable question.
  Rewriter example(std::span<const TermId> formulas);

  const exploring::Budget& budget_;
  std::unique_ptr<Z3> z3_;
  boost::unordered_flat_map<TermId, bool> answers_;
  std::uint64_t queries_ = 0;
};

/// A script that is satisfiable exactly if one of the formulas is. `status` is what the prover found:
/// `sat`, `unsat` or `unknown`.
std::string smt2_script(const std::string& title, std::span<const TermId> alternatives, const char* status);

}  // namespace lockstep::proving
