#include "explore/counterexample.hpp"

#include <fmt/core.h>

#include "lockstep/check.hpp"

namespace lockstep::exploring {
namespace {

std::string describe_step(const System& system, const Transition<StateBytes>& step) {
  std::string text = system.describe(step);
  if (!text.empty()) return text;
  const auto joined = [](const Move::Numbers& numbers) {
    std::string words;
    for (std::size_t i = 0; i < numbers.size(); ++i)
      words += fmt::format("{}{}", i == 0 ? "" : " ", numbers[i]);
    return words;
  };
  return fmt::format("{}\t{}\t{}", step.move.action, joined(step.move.indices), joined(step.move.values));
}

Table run_table(const System& system, const Run<StateBytes>& run) {
  Table table{"run", "the subject's steps", {"step", "action", "actor", "detail"}, {}};
  for (const Transition<StateBytes>& step : run) {
    std::vector<Value> row{Value::integer(table.rows.size() + 1)};
    const std::string text = describe_step(system, step);
    std::string_view rest = text;
    while (row.size() < table.columns.size()) {
      const std::size_t tab =
          row.size() + 1 < table.columns.size() ? rest.find('\t') : std::string_view::npos;
      row.push_back(Value::text(rest.substr(0, tab)));
      rest = tab == std::string_view::npos ? "" : rest.substr(tab + 1);
    }
    table.rows.push_back(std::move(row));
  }
  return table;
}

/// What the subject itself says of the failure, where `check` has nothing to judge.
Violation own_violation(const Failure& failure, std::size_t steps) {
  const std::string when = steps == 0 ? "in an initial state" : fmt::format("after step {}", steps);
  Violation violation{.obligation = Obligation::update, .clause = std::string(failure.name)};
  if (failure.kind == Failure::Kind::guard) {
    violation.obligation = Obligation::guard;
    violation.message = fmt::format("step {} breaks the clause {}", steps, failure.name);
  } else if (failure.kind == Failure::Kind::invariant) {
    violation.message = fmt::format("the invariant {} does not hold {}", failure.name, when);
  } else {
    violation.message = fmt::format("the subject and the model disagree on {} {}", failure.name, when);
  }
  return violation;
}

std::optional<Trace> trace_of(const Problem& problem, const Run<StateBytes>& run, StateBytes last,
                              const Failure& failure) {
  if (failure.kind != Failure::Kind::history) return problem.system->trace(run);
  History history;
  problem.system->history(last, history);
  return Trace{.lines = history_lines(history, natural_order(history))};
}

bool names_its_reader(const Trace& trace) { return !trace.model.empty() || !trace.mapping.empty(); }

Report recheck(const Problem& problem, const Trace& trace, const Failure& failure) {
  const CheckOptions options{.model = names_its_reader(trace) ? trace.model : problem.options.against,
                             .mapping = trace.mapping,
                             .settings = trace.settings};
  Report report = check_lines(problem.catalog, options, trace.lines, problem.options.trace_name);
  if (report.verdict == Verdict::violation) return report;
  const std::string answer = report.verdict == Verdict::refines ? "accepts it" : "says: " + report.message;
  report.verdict = Verdict::inconclusive;
  report.message = fmt::format(
      "the subject fails {} on the run below, but `check`, given that run's trace, {}; compare the subject's "
      "mapping with its trace",
      failure.name, answer);
  return report;
}

}  // namespace

Retracing retrace(const Problem& problem, const Path& path, Inspector& inspect) {
  Retracing taken{{problem.initial_states[path.initial_state]}, std::nullopt};
  taken.failure = inspect(taken.states.back());
  for (const Move& move : path.moves) {
    if (taken.failure) break;
    const auto wanted = [&](const Move& offered, std::size_t /*ordinal*/) { return offered == move; };
    std::optional<Successor> next = find_successor(*problem.system, taken.states.back(), wanted);
    if (!next) break;
    taken.states.push_back(std::move(next->state));
    taken.failure =
        next->refused.empty() ? inspect(taken.states.back()) : Failure{Failure::Kind::guard, next->refused};
  }
  return taken;
}

Exploration explain(const Problem& problem, const Path& path) {
  Inspector inspect(problem);
  const Retracing taken = retrace(problem, path, inspect);
  Run<StateBytes> run;
  for (std::size_t step = 0; step + 1 < taken.states.size(); ++step) {
    run.push_back({taken.states[step], path.moves[step], taken.states[step + 1]});
  }

  Exploration result;
  Report& report = result.report;
  if (taken.failure) {
    const std::optional<Trace> trace = trace_of(problem, run, taken.states.back(), *taken.failure);
    if (trace) result.trace = trace->lines;
    const bool checkable =
        trace && (!problem.options.against.empty() ||
                  (taken.failure->kind == Failure::Kind::guard && names_its_reader(*trace)));
    if (checkable) {
      report = recheck(problem, *trace, *taken.failure);
    } else {
      report.verdict = Verdict::violation;
      report.violation = own_violation(*taken.failure, run.size());
      if (!run.empty()) report.violation->step = describe_step(*problem.system, run.back());
      report.steps = run.empty() ? 0 : run.size() - 1;
    }
  } else if (run.size() < path.moves.size()) {
    report.verdict = Verdict::error;
    report.message =
        fmt::format("step {}, {}, is not enabled", run.size() + 1, path.moves[run.size()].action);
  } else {
    report.verdict = Verdict::inconclusive;
    report.message = "nothing fails when the run is taken again on plain values";
  }
  report.model = problem.options.against.empty() ? problem.options.subject : problem.options.against;
  report.tables.push_back(run_table(*problem.system, run));
  return result;
}

}  // namespace lockstep::exploring
