#pragma once

#include <boost/unordered/unordered_flat_set.hpp>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>

#include "explore/histories.hpp"
#include "explore/limits.hpp"
#include "explore/walk.hpp"
#include "lockstep/explore.hpp"

namespace lockstep::exploring {

/// A subject at its bounds, with what is to be checked of it.
struct Problem {
  /// Throws BadInput for bad options. Both arguments must outlive it.
  Problem(const Catalog& the_catalog, const ExploreOptions& the_options);

  const Catalog& catalog;
  const ExploreOptions& options;
  Settings settings;
  std::unique_ptr<System> system;
  std::vector<OwnedState> initial_states;  ///< at least one
  RenamingGroup group;
  std::unique_ptr<HistoryJudge> judge;  ///< null if the subject keeps no history
};

struct Failure {
  enum class Kind { invariant, guard, correspondence, history };
  Kind kind;
  std::string_view name;
};

/// Checks single states. One for each thread.
class Inspector {
 public:
  explicit Inspector(const Problem& problem) : problem_(problem) {}
  std::optional<Failure> operator()(StateBytes state);
  /// Of the history in the last state that passed.
  [[nodiscard]] Fingerprint history_fingerprint() const { return history_fingerprint_; }

 private:
  bool history_is_allowed(StateBytes state);

  const Problem& problem_;
  History history_;
  Fingerprint history_fingerprint_ = 0;
  boost::unordered_flat_set<Fingerprint, AlreadyHashed> allowed_;
};

/// Counts of the moves that were taken.
class Tally {
 public:
  void count(const Move& move, const detail::Requirements& mapped_guard) {
    ++transitions;
    mapped += mapped_guard.stated ? 1 : 0;
    for (auto& [action, taken] : actions_) {
      if (action.data() == move.action.data()) {
        ++taken;
        return;
      }
    }
    actions_.emplace_back(move.action, 1);
  }
  void add(const Tally& other);
  [[nodiscard]] std::map<std::string_view, std::uint64_t> by_action() const;

  std::uint64_t transitions = 0;
  std::uint64_t mapped = 0;  ///< those that are a step of the model

 private:
  std::vector<std::pair<std::string_view, std::uint64_t>> actions_;
};

/// How a search or a simulation ended. With neither a counterexample nor a limit, it ran to its end.
struct Outcome {
  std::optional<Path> counterexample;
  std::optional<Limit> limit;
  std::uint64_t states = 0;
  std::uint64_t depth = 0;      ///< of a search: every state down to here was checked
  std::uint64_t histories = 0;  ///< distinct, among the states that a search kept
  std::uint64_t runs = 0;
  Tally tally;
  double collision_chance = 0;
};

/// Breadth-first, so a counterexample is a shortest one.
Outcome search(const Problem& problem, const Budget& budget);
/// Seeded random runs.
Outcome simulate(const Problem& problem, const Budget& budget);

}  // namespace lockstep::exploring
