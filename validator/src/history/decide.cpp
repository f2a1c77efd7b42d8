#include "decide.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "checks.hpp"

namespace lockstep::history {
namespace {

/// The check of one execution, with what outlives it.
struct Attempt {
  std::optional<Failure> failure;
  bool contradictory = false;
  bool is_only_choice = false;
  std::uint64_t steps = 0;
  std::uint64_t state_checks = 0;
  /// The pairs of transactions on the failure's chain whose order is a guess, each the other way round.
  std::vector<std::pair<Index, Index>> reversals;
  std::string guess;

  [[nodiscard]] bool passes() const { return !failure && !contradictory; }
};

std::uint64_t count_state_checks(const Execution& execution, Index limit) {
  std::uint64_t count = 0;
  Index last = none;
  for (const Reported& reported : execution.history.reported) {
    if (std::exchange(last, reported.txn) != reported.txn && execution.position[reported.txn] < limit)
      ++count;
  }
  return count;
}

Attempt attempt(const Problem& problem, const Model& model, const Assumptions& assumptions) {
  const Execution execution(problem, model, assumptions);
  if (execution.contradictory) return {.contradictory = true};
  Attempt result{.failure = first_failure(execution),
                 .is_only_choice = !execution.guessed && !execution.chosen};
  result.steps = execution.size();
  if (result.failure) {
    result.steps =
        result.failure->position + (result.failure->violation.obligation == Obligation::update ? 1 : 0);
  }
  result.state_checks = count_state_checks(execution, static_cast<Index>(result.steps));
  if (!result.failure || !execution.guessed) return result;
  const Narrator narrator(execution);
  result.guess = "the order of versions is a guess";
  for (const Edge& edge : execution.deadlock.empty() ? result.failure->edges : std::vector<Edge>()) {
    if (edge.later == none || execution.is_known_to_precede(edge.earlier, edge.later)) continue;
    const Index earlier = execution.writer(edge.earlier);
    const Index later = execution.writer(edge.later);
    result.reversals.emplace_back(later, earlier);
    result.guess = fmt::format("it is a guess that {}'s version of {} comes before {}'s",
                               narrator.name(earlier), narrator.key(edge.key), narrator.name(later));
  }
  return result;
}

/// Looks for a choice of sources and of the order of versions that passes, changing what each failure rests
/// on. The problem is NP-complete, so it stops after a fixed amount of work.
class Search {
 public:
  Search(const Problem& problem, const Model& model) : problem_(problem), model_(model) {
    constexpr std::uint64_t operations_in_all = 20'000'000;
    const History& history = problem.history;
    const std::uint64_t size =
        std::uint64_t{history.txns.size()} + history.reads.size() + history.writes.size() + 1;
    attempts_left_ = std::min<std::uint64_t>(operations_in_all / size, 1000);
  }

  /// `trial` is the failed attempt under the present assumptions.
  Verdict explore(const Attempt& trial) {
    if (assumptions_.orders.empty() && is_refuted(trial)) return Verdict::violation;
    if (!trial.failure) return Verdict::inconclusive;
    Index read = open_read(*trial.failure, true);
    if (read == none && !trial.reversals.empty()) return try_reversals(trial);
    if (read == none) read = open_read(*trial.failure, false);
    return read == none ? Verdict::inconclusive : try_sources(read);
  }

  /// The attempt that passed, or the last that failed for certain.
  Attempt take_outcome() { return std::move(outcome_); }
  [[nodiscard]] bool needed_every_choice() const { return branched_; }

 private:
  bool is_refuted(const Attempt& trial) {
    Attempt certain =
        trial.is_only_choice ? trial : attempt(problem_, model_, {assumptions_.sources, {}, true});
    if (!certain.failure) return false;
    outcome_ = std::move(certain);
    return true;
  }

  Verdict descend() {
    if (attempts_left_ == 0) return Verdict::inconclusive;
    --attempts_left_;
    Attempt trial = attempt(problem_, model_, assumptions_);
    if (!trial.passes()) return explore(trial);
    outcome_ = std::move(trial);
    return Verdict::refines;
  }

  Verdict try_reversals(const Attempt& trial) {
    for (const auto& reversal : trial.reversals) {
      assumptions_.orders.push_back(reversal);
      if (descend() == Verdict::refines) return Verdict::refines;
      assumptions_.orders.pop_back();
    }
    return Verdict::inconclusive;
  }

  Verdict try_sources(Index read) {
    branched_ = true;
    Indices versions = problem_.sources().candidates(read, SIZE_MAX);
    // The nearest lines come first, and the choice that has just failed last.
    const auto distance = [&](Index version) -> std::int64_t {
      if (version == problem_.sources().likeliest()[read]) return INT64_MAX;
      const std::int64_t line = is_write(version) ? std::int64_t{problem_.history.writes[version].txn} : -1;
      const std::int64_t reader = problem_.history.reads[read].txn;
      return line < reader ? reader - line : 4 * (line - reader);
    };
    std::stable_sort(versions.begin(), versions.end(),
                     [&](Index a, Index b) { return distance(a) < distance(b); });
    versions.resize(std::min<std::size_t>(versions.size(), attempts_left_ + 1));
    versions.shrink_to_fit();
    Verdict verdict = Verdict::violation;
    for (const Index version : versions) {
      assumptions_.sources.emplace_back(read, version);
      const Verdict branch = descend();
      if (branch == Verdict::refines) return branch;
      if (branch == Verdict::inconclusive) verdict = branch;
      assumptions_.sources.pop_back();
    }
    return verdict;
  }

  /// An ambiguous read that is not yet assumed: one behind an edge of the failure, or else any.
  [[nodiscard]] Index open_read(const Failure& failure, bool on_chain) const {
    const History& history = problem_.history;
    if (history.has_views && model_.family == Model::Family::store) return none;
    const Indices& ambiguous = problem_.sources().ambiguous();
    const auto is_open = [&](Index read) {
      return std::none_of(assumptions_.sources.begin(), assumptions_.sources.end(),
                          [&](const auto& assumed) { return assumed.first == read; });
    };
    if (!on_chain) {
      const auto found = std::find_if(ambiguous.begin(), ambiguous.end(), is_open);
      return found == ambiguous.end() ? none : *found;
    }
    for (std::size_t i = failure.edges.size(); i-- > 0;) {
      const Edge& edge = failure.edges[i];
      if (edge.kind != Edge::Kind::wr && edge.kind != Edge::Kind::rw) continue;
      const Index read = history.find_read(edge.kind == Edge::Kind::wr ? edge.to : edge.from, edge.key);
      if (std::binary_search(ambiguous.begin(), ambiguous.end(), read) && is_open(read)) return read;
    }
    return none;
  }

  const Problem& problem_;
  const Model& model_;
  Assumptions assumptions_;
  std::uint64_t attempts_left_;
  Attempt outcome_;
  bool branched_ = false;
};

Decision undecided(const Attempt& trial, const Failure& failure, const std::string& doubt) {
  return {.verdict = Verdict::inconclusive,
          .violation = {.origin = failure.violation.origin,
                        .message = failure.violation.message + "; but " + doubt},
          .steps = trial.steps,
          .state_checks = trial.state_checks};
}

Decision decided(Attempt outcome) {
  Decision decision{.steps = outcome.steps, .state_checks = outcome.state_checks};
  if (!outcome.failure) return decision;
  if (!outcome.failure->doubt.empty()) return undecided(outcome, *outcome.failure, outcome.failure->doubt);
  decision.verdict = Verdict::violation;
  decision.violation = std::move(outcome.failure->violation);
  return decision;
}

void add_hint(Violation& violation, const std::string& hint) {
  violation.hint += (violation.hint.empty() ? "" : "; ") + hint;
}

void add_clock_error(Decision& decision, std::uint64_t enough, bool is_smallest) {
  if (is_smallest) decision.smallest_clock_error = enough;
  add_hint(decision.violation,
           fmt::format("only the real-time axioms fail; they hold with --clock-error {}{}", enough,
                       is_smallest ? "" : ", and perhaps with less in another order"));
}

std::string what_is_open(const Problem& problem, const Attempt& trial, const Failure& failure) {
  const std::string by_values = "a key held one value twice, so a read may have seen another write";
  std::string doubt = trial.guess.empty() ? by_values : trial.guess;
  if (!trial.guess.empty() && !problem.sources().ambiguous().empty()) doubt += ", and " + by_values;
  doubt += ", and no choice that was tried settles it; ";
  doubt += trial.guess.empty() ? R"(write each value only once, or log "read_ts" or "view")"
                               : R"(log "commit_ts", or use lists, to give the order of versions)";
  if (failure.passing_clock_error)
    doubt += fmt::format("; it passes with --clock-error {}", *failure.passing_clock_error);
  return doubt;
}

}  // namespace

Decision decide(const Problem& problem, const Model& model) {
  if (!problem.conditions.whole) return decided(attempt(problem, model, {.only_certain = true}));
  const Attempt trial = attempt(problem, model, {});
  if (!trial.failure) return decided(trial);

  Search search(problem, model);
  const Verdict verdict = search.explore(trial);
  if (verdict == Verdict::inconclusive)
    return undecided(trial, *trial.failure, what_is_open(problem, trial, *trial.failure));
  Attempt outcome = search.take_outcome();
  // The trial's clock error is enough under one choice; no less than the outcome's will do under any.
  const std::optional<std::uint64_t>& enough = trial.failure->passing_clock_error;
  const bool is_smallest = outcome.failure && outcome.failure->passing_clock_error == enough;
  Decision decision = decided(std::move(outcome));
  if (verdict == Verdict::violation && search.needed_every_choice()) {
    add_hint(decision.violation,
             "values repeat, and every other choice of the writes that were read fails too");
  }
  if (decision.verdict == Verdict::violation && enough) add_clock_error(decision, *enough, is_smallest);
  return decision;
}

}  // namespace lockstep::history
