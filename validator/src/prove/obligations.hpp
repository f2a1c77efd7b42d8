#pragma once

#include <array>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "prove/picks.hpp"
#include "prove/solver.hpp"

namespace lockstep::proving {

/// What is to hold in every state, beside the guard of each mapped step.
struct Goal {
  bool refinement = false;  ///< the subject's `correspondence`
  bool invariants = false;
  bool inductive = false;  ///< its `lemmas` and `step_invariants` too
};

/// One named claim. It fails exactly if one of its cases can hold.
struct Obligation {
  std::string name;
  std::vector<TermId> cases;
  std::vector<std::uint32_t> origins;  ///< for each case, the number that its step was noted under
  boost::unordered_flat_set<TermId> known_cases;
  std::size_t settled = 0;  ///< this many cases cannot hold
  std::uint64_t steps = 0;  ///< the symbolic steps that it covers, among them those settled by folding alone
  std::uint64_t queries = 0;
  double seconds = 0;
  bool stated = false;  ///< false if the subject gives nothing to check it by
  bool refuted = false;
};

struct Refutation {
  std::string obligation;
  TermId formula;
  std::uint32_t origin;
};

/// A symbolic step, with its picks named.
struct NotedStep {
  std::string_view action;
  TermId taken;  ///< the state is reached, and the guard holds
  const TermRequirements& mapped_guard;
  const Words& before;
  const Words& after;
};

/// The obligations of one proof, and which actions have been seen to fire.
class Ledger {
 public:
  enum Duty { guard, update, stutter, invariants, duties };
  struct Action {
    std::string name;
    std::array<Obligation, duties> obligations;
    std::vector<TermId> chances;  ///< of firing, not yet put to the solver
    std::vector<TermId> mapped_chances;
    bool fires = false;
    bool fires_mapped = false;  ///< as a step of the model
  };

  Ledger(Stepper& stepper, Solver& solver, Goal goal);

  /// Adds the cases of an initial state, or of a step.
  void note_initial(const Words& state, std::uint32_t origin);
  /// Returns whether any case now refers to `origin`.
  bool note(const NotedStep& step, std::uint32_t origin);
  /// Decides every case that is open, and returns the first that can hold.
  std::optional<Refutation> settle();

  /// What the goal asks of a state.
  [[nodiscard]] TermRequirements requirements(const Words& state) const;
  /// What it asks of a step, beside the correspondence of its result.
  [[nodiscard]] TermRequirements invariants_after(const Words& before, const Words& after) const;
  [[nodiscard]] Goal goal() const { return goal_; }
  [[nodiscard]] const std::vector<Action>& actions() const { return actions_; }
  /// Those that some step or initial state gave rise to.
  [[nodiscard]] std::vector<const Obligation*> obligations() const;

 private:
  Action& action_named(std::string_view name);
  [[nodiscard]] Bool abstract_unchanged(const Words& before, const Words& after) const;
  void settle(Obligation& obligation, std::optional<Refutation>& first);

  const TermSystem& system_;
  Solver& solver_;
  Goal goal_;
  std::vector<std::size_t> abstract_cells_;
  Obligation initial_{.name = "initial-states"};
  std::vector<Action> actions_;
};

Bool all_of(const TermRequirements& requirements);
void append(TermRequirements& requirements, const TermRequirements& more);

}  // namespace lockstep::proving
