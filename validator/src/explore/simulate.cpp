#include <algorithm>
#include <atomic>
#include <mutex>
#include <random>

#include "explore/counterexample.hpp"
#include "explore/parallel.hpp"

namespace lockstep::exploring {
namespace {

constexpr std::uint64_t default_run_depth = 200;

/// One thread's random runs.
class Wanderer {
 public:
  explicit Wanderer(const Problem& problem) : problem_(problem), inspect_(problem) {}

  /// The run depends only on the seed and its number. Returns it if it fails.
  std::optional<Path> wander(std::uint64_t run) {
    const std::array seeds{problem_.options.seed, run};
    random_.seed(fingerprint_of(std::as_bytes(std::span(seeds))));
    Path path{.initial_state = random_() % problem_.initial_states.size()};
    OwnedState state = problem_.initial_states[path.initial_state];
    while (true) {
      ++seen.states;
      seen.depth = std::max<std::uint64_t>(seen.depth, path.moves.size() + 1);
      if (inspect_(state)) return path;
      if (path.moves.size() + 1 >= problem_.options.max_depth.value_or(default_run_depth))
        return std::nullopt;
      if (!pick_move(state)) return std::nullopt;
      path.moves.push_back(picked_.move);
      if (!picked_.refused.empty()) return path;
      std::swap(state, picked_.state);
    }
  }

  Outcome seen;

 private:
  /// Picks a move that the model refuses, else one at random among those that change the state.
  bool pick_move(StateBytes state) {
    std::uint64_t choices = 0;
    picked_.refused = {};
    each_move(*problem_.system, state,
              [&](const Move& move, StateBytes next, const detail::Requirements& guard) {
                seen.tally.count(move, guard);
                if (!picked_.refused.empty()) return;
                if (guard.failed.empty() && (std::ranges::equal(state, next) || random_() % ++choices != 0))
                  return;
                picked_.move = move;
                picked_.state.assign(next.begin(), next.end());
                picked_.refused = guard.failed;
              });
    return choices != 0 || !picked_.refused.empty();
  }

  const Problem& problem_;
  Inspector inspect_;
  std::mt19937_64 random_;
  Successor picked_;
};

/// Drops each move that the failure does not need.
Path shortened(const Problem& problem, Path path) {
  Inspector inspect(problem);
  for (std::size_t step = path.moves.size(); step-- > 0;) {
    Path shorter = path;
    shorter.moves.erase(shorter.moves.begin() + static_cast<std::ptrdiff_t>(step));
    const Retracing taken = retrace(problem, shorter, inspect);
    if (!taken.failure) continue;
    shorter.moves.resize(taken.states.size() - 1);
    path = std::move(shorter);
    step = std::min(step, path.moves.size());
  }
  return path;
}

}  // namespace

Outcome simulate(const Problem& problem, const Budget& budget) {
  const std::uint64_t runs = problem.options.simulate.value_or(0);
  Outcome outcome;
  std::mutex mutex;
  std::atomic<std::uint64_t> next_run = 0;
  std::atomic<std::uint64_t> first_failure = runs;
  in_parallel(budget.threads(), [&](unsigned thread) {
    Wanderer wanderer(problem);
    while (!budget.spent()) {
      const std::uint64_t run = next_run++;
      if (run >= first_failure) break;
      std::optional<Path> failure = wanderer.wander(run);
      ++wanderer.seen.runs;
      if (thread == 0 && problem.options.progress) problem.options.progress({.runs = run});
      if (!failure) continue;
      const std::scoped_lock lock(mutex);
      if (run > first_failure) continue;
      first_failure = run;
      outcome.counterexample = std::move(failure);
    }
    const std::scoped_lock lock(mutex);
    outcome.runs += wanderer.seen.runs;
    outcome.states += wanderer.seen.states;
    outcome.depth = std::max(outcome.depth, wanderer.seen.depth);
    outcome.tally.add(wanderer.seen.tally);
  });
  if (outcome.counterexample) {
    outcome.runs = first_failure + 1;
    outcome.counterexample = shortened(problem, *outcome.counterexample);
  } else if (outcome.runs < runs) {
    outcome.limit = budget.spent();
  }
  return outcome;
}

}  // namespace lockstep::exploring
