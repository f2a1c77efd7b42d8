#include <fmt/core.h>

#include "explore/counterexample.hpp"
#include "explore/facts.hpp"
#include "explore/permissiveness.hpp"
#include "lockstep/model/spelling.hpp"

namespace lockstep {
namespace exploring {
namespace {

using detail::counted;

std::string subject_at_bounds(const Problem& problem) {
  std::string details = describe_settings(problem.settings.all());
  if (!problem.options.fault.empty())
    details += (details.empty() ? "fault " : ", fault ") + problem.options.fault;
  return details.empty() ? problem.options.subject : fmt::format("{} ({})", problem.options.subject, details);
}

void check_history_options(const Problem& problem) {
  const ExploreOptions& options = problem.options;
  if (!options.anomaly.empty() && (!problem.judge || options.against.empty())) {
    throw BadInput(
        "--anomaly needs --against, and a subject that is judged by its histories, such as sharded");
  }
  if (!options.permissiveness && options.versus.empty()) return;
  const std::string_view option = options.permissiveness ? "--permissiveness" : "--versus";
  if (options.simulate)
    throw BadInput(fmt::format("{} needs every state, so it cannot go with --simulate", option));
  if (!problem.judge || problem.system->history_bounds().value_or(HistoryBounds{}).max_ops == 0) {
    throw BadInput(
        fmt::format("{} needs a subject that keeps each transaction's operations, such as sharded", option));
  }
  if (options.permissiveness && options.against.empty()) {
    throw BadInput("--permissiveness compares with a level; name one with --against");
  }
}

bool took_a_step_of_the_model(const Problem& problem, const Outcome& outcome) {
  if (outcome.tally.mapped != 0) return true;
  return problem.judge &&
         std::ranges::any_of(problem.judge->reached(), [](const History& h) { return !h.empty(); });
}

/// The verdict where no counterexample was found.
Report conclude(const Problem& problem, const Outcome& outcome) {
  const ExploreOptions& options = problem.options;
  const std::string subject = subject_at_bounds(problem);
  Report report{.verdict = Verdict::inconclusive,
                .model = options.against.empty() ? options.subject : options.against};
  if (options.simulate) {
    report.message =
        fmt::format("no violation in {} of {}{}; only a search, without --simulate, shows that there is none",
                    counted(outcome.runs, "random run"), subject,
                    outcome.limit ? " before " + describe_limit(*outcome.limit) : "");
  } else if (outcome.limit) {
    report.message = fmt::format("{} has no violation down to depth {}, where {}; {}, or try {}--simulate",
                                 subject, outcome.depth, describe_limit(*outcome.limit),
                                 remedy_for(*outcome.limit), options.symmetry ? "" : "--symmetry or ");
  } else if (outcome.tally.transitions == 0) {
    report.message = fmt::format("{} can take no step, so nothing was checked; raise a bound", subject);
  } else if (!options.against.empty() && !took_a_step_of_the_model(problem, outcome)) {
    report.message = fmt::format("no move of {} is a step of {}, so nothing was checked; raise a bound",
                                 subject, options.against);
  } else {
    report.verdict = Verdict::refines;
    report.message = options.against.empty()
                         ? fmt::format("{} keeps its invariants in every state", subject)
                         : fmt::format("{} allows every run of {}", options.against, subject);
  }
  return report;
}

void add_outcome(Report& report, const Problem& problem, const Outcome& outcome) {
  if (problem.options.simulate) {
    add_count(report, "runs", outcome.runs);
    add_count(report, "seed", problem.options.seed);
    if (outcome.counterexample) return;
  }
  add_count(report, "states", outcome.states);
  add_count(report, "depth",
            outcome.counterexample ? outcome.counterexample->moves.size() + 1 : outcome.depth);
  add_count(report, "transitions", outcome.tally.transitions);
  if (outcome.counterexample) return;
  report.steps = outcome.tally.transitions;
  if (!problem.options.simulate) {
    add_real(report, "collision_probability", "chance that a state was missed", outcome.collision_chance);
  }
  Table actions{"actions", "", {"action", "transitions"}, {}};
  for (const auto& [action, taken] : outcome.tally.by_action()) {
    actions.rows.push_back({Value::text(action), Value::integer(taken)});
  }
  report.tables.push_back(std::move(actions));
}

Exploration result_of(const Problem& problem, const Outcome& outcome) {
  Exploration result = outcome.counterexample ? explain(problem, *outcome.counterexample)
                                              : Exploration{conclude(problem, outcome), {}};
  add_outcome(result.report, problem, outcome);
  return result;
}

void add_difference(Report& report, Table table, const HistoryClasses& these, const HistoryClasses& but_not) {
  table.columns = {"history"};
  for (const History& history : these) {
    if (!but_not.contains(history)) table.rows.push_back({Value::text(describe_history(history))});
  }
  report.facts.push_back({table.name + "_count", table.title, Value::integer(table.rows.size())});
  if (table.rows.empty()) table.title.clear();
  report.tables.push_back(std::move(table));
}

HistoryClasses reached_classes(const Problem& problem) {
  return classes_of(problem.judge->reached(), problem.system->history_bounds().value_or(HistoryBounds{}));
}

void add_permissiveness(Report& report, const Problem& problem, const Budget& budget,
                        const HistoryClasses& reached) {
  const HistoryClasses allowed =
      allowed_histories(*problem.judge, problem.system->history_bounds().value_or(HistoryBounds{}), budget);
  add_count(report, "allowed_history_classes", allowed.size());
  add_real(report, "permissiveness", "permissiveness",
           static_cast<double>(reached.size()) / static_cast<double>(allowed.size()));
  add_difference(report, {"unreached", "allowed, but never reached"}, allowed, reached);
}

/// The same subject with the settings of `--versus`, and no model to stop it early.
ExploreOptions rival_options(const ExploreOptions& options) {
  ExploreOptions rival = options;
  for (const auto& [name, value] : options.versus) rival.settings[name] = value;
  rival.against.clear();
  return rival;
}

void add_comparison(Report& report, const Problem& problem, const Problem& rival, const Budget& budget,
                    const HistoryClasses& reached) {
  const std::string changed = describe_settings(problem.options.versus);
  const Outcome outcome = search(rival, budget);
  if (outcome.counterexample)
    throw Undecided(fmt::format("with {} it breaks an invariant; explore that first", changed));
  if (outcome.limit) {
    throw Undecided(
        fmt::format("with {}, {}; {}", changed, describe_limit(*outcome.limit), remedy_for(*outcome.limit)));
  }
  const HistoryClasses others = reached_classes(rival);
  add_difference(report, {"only_here", "reached, but not with " + changed}, reached, others);
  add_difference(report, {"only_versus", "reached only with " + changed}, others, reached);
}

/// The anomaly that was sought did not turn up, but others did, so the subject must not pass.
Exploration find_any_violation(const Problem& problem) {
  ExploreOptions options = problem.options;
  options.anomaly.clear();
  const Problem unfiltered(problem.catalog, options);
  const Budget budget(options);
  const Outcome outcome = options.simulate ? simulate(unfiltered, budget) : search(unfiltered, budget);
  Exploration result = result_of(unfiltered, outcome);
  result.report.warnings.push_back(fmt::format("no {} was found, only: {}", problem.options.anomaly,
                                               detail::listed(problem.judge->passed_over())));
  return result;
}

Exploration explore_problem(const Problem& problem, const Budget& budget) {
  const ExploreOptions& options = problem.options;
  const ExploreOptions changed = rival_options(options);
  std::optional<Problem> rival;
  if (!options.versus.empty()) rival.emplace(problem.catalog, changed);

  const Outcome outcome = options.simulate ? simulate(problem, budget) : search(problem, budget);
  if (!outcome.counterexample && problem.judge && !problem.judge->passed_over().empty())
    return find_any_violation(problem);
  Exploration result = result_of(problem, outcome);
  Report& report = result.report;
  if (report.verdict != Verdict::refines || !problem.judge) return result;

  const HistoryClasses reached = reached_classes(problem);
  add_count(report, "histories", outcome.histories);
  add_count(report, "history_classes", reached.size());
  try {
    if (options.permissiveness) add_permissiveness(report, problem, budget, reached);
    if (rival) add_comparison(report, problem, *rival, budget, reached);
  } catch (const Undecided& doubt) {
    report.verdict = Verdict::inconclusive;
    report.message += fmt::format(", but the histories could not be compared: {}", doubt.what());
  }
  return result;
}

}  // namespace
}  // namespace exploring

Exploration explore(const Catalog& catalog, const ExploreOptions& options) {
  const exploring::Budget budget(options);
  const exploring::Problem problem(catalog, options);
  exploring::check_history_options(problem);
  if (options.permissiveness)
    exploring::check_census_size(problem.system->history_bounds().value_or(HistoryBounds{}));
  Exploration result;
  try {
    result = exploring::explore_problem(problem, budget);
  } catch (const Undecided& doubt) {
    result.report = {.verdict = Verdict::inconclusive, .model = options.against, .message = doubt.what()};
  }
  if (options.symmetry && problem.system->symmetric_sets().empty()) {
    result.report.warnings.push_back(
        fmt::format("{} has no symmetric sets, so --symmetry does nothing", options.subject));
  }
  exploring::add_subject(result.report, options.subject, problem.settings);
  exploring::add_real(result.report, "seconds", "seconds", budget.elapsed().count());
  return result;
}

Exploration replay(const Catalog& catalog, const ExploreOptions& options, std::size_t initial_state,
                   const std::vector<Move>& moves) {
  const exploring::Problem problem(catalog, options);
  if (initial_state >= problem.initial_states.size()) {
    throw BadInput(fmt::format("{} has no initial state of index {}", options.subject, initial_state));
  }
  return exploring::explain(problem, {initial_state, moves});
}

}  // namespace lockstep
