#include "prove/induction.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prove/cells.hpp"

namespace lockstep::proving {
namespace {

/// A move from the general state, or an initial state with no move.
struct InductiveStep {
  TermMove move;
  Words after;
};

Value cell_value(TermId constant) {
  return is_formula(constant) ? Value::boolean(constant == true_term)
                              : Value::integer(detail::constant_value(constant));
}

std::string move_text(const TermMove& move, Rewriter& values) {
  std::string arguments;
  const auto add = [&](int number) {
    arguments += fmt::format("{}{}", arguments.empty() ? "" : ", ", number);
  };
  for (std::size_t i = 0; i < move.indices.size(); ++i) add(move.indices[i]);
  for (const TermId pick : move.values) add(detail::constant_value(values(pick)));
  return fmt::format("{}({})", move.action, arguments);
}

/// The named cells, or all if none is named, but for those that are 0 or false throughout.
Table state_table(const TermSystem& system, const Words& before, const Words& after, Rewriter& values) {
  Table table{"induction_state",
              "the state that breaks it; other cells are 0 or false",
              {"cell", "before", "after"},
              {}};
  const std::map<std::size_t, std::string> names = system.cell_names();
  if (!names.empty()) table.title = "the state that breaks it; other named cells are 0 or false";
  const auto is_blank = [](TermId constant) { return constant == false_term || constant == Int(0).id(); };
  for (std::size_t at = 0; at < before.size(); ++at) {
    if (!names.empty() && !names.contains(at)) continue;
    const TermId old_value = values(before[at]);
    const TermId new_value = values(after[at]);
    if (is_blank(old_value) && is_blank(new_value)) continue;
    table.rows.push_back({Value::text(names.empty() ? fmt::format("cell{}", at) : names.at(at)),
                          cell_value(old_value), cell_value(new_value)});
  }
  return table;
}

BrokenStep explain_step(const TermSystem& system, const Ledger& ledger, const Words& general,
                        const InductiveStep& step, Rewriter& values) {
  const bool moved = !step.move.action.empty();
  BrokenStep broken{.clause = "the model's state, which a stutter must leave alone",
                    .move = moved ? move_text(step.move, values) : "",
                    .state = state_table(system, moved ? general : step.after, step.after, values)};
  TermRequirements wanted = step.move.mapped_guard;
  append(wanted, ledger.requirements(step.after));
  if (moved) append(wanted, ledger.invariants_after(general, step.after));
  const auto failed = std::ranges::find_if(
      wanted.items, [&](const auto& item) { return values(item.holds.id()) == false_term; });
  if (failed != wanted.items.end()) broken.clause = failed->name;
  return broken;
}

void run_induction(Stepper& stepper, Solver& solver, Ledger& ledger, Induction& result) {
  const TermSystem& system = stepper.system();
  const Words general = any_state(stepper);
  const TermRequirements premises = ledger.requirements(general);
  TermRequirements claims = premises;
  append(claims, system.step_invariants(general, general));
  for (const auto& item : claims.items) {
    if (std::ranges::count(result.claims, item.name) == 0) result.claims.emplace_back(item.name);
  }
  const Bool assumed = all_of(premises);
  result.premises_can_hold = solver.possible(assumed.id());

  std::vector<InductiveStep> steps;
  for (const Words& initial : system.initial_states()) {
    ledger.note_initial(initial, steps.size());
    steps.push_back({{}, initial});
  }
  stepper.expand(general, Offering::symbolic, [&](const TermMove& move, std::span<const TermId> next) {
    solver.check_budget();
    Words after(next.begin(), next.end());
    if (ledger.note({move.action, (assumed && move.guard).id(), move.mapped_guard, general, after},
                    steps.size())) {
      steps.push_back({move, std::move(after)});
    }
  });

  const std::optional<Refutation> refutation = ledger.settle();
  if (!refutation) return;
  Rewriter values = solver.small_example(refutation->formula);
  result.broken = explain_step(system, ledger, general, steps[refutation->origin], values);
  result.broken->obligation = refutation->obligation;
}

}  // namespace

Induction induct(Stepper& stepper, Solver& solver, Ledger& ledger) {
  Induction result;
  result.stopped = run_until_stopped([&] { run_induction(stepper, solver, ledger, result); });
  return result;
}

}  // namespace lockstep::proving
