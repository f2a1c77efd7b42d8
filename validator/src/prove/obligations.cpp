#include "prove/obligations.hpp"

#include <algorithm>
#include <chrono>

namespace lockstep::proving {
namespace {

constexpr std::array<const char*, Ledger::duties> duty_names{"guard-strengthening", "update-correspondence",
                                                             "stutter", "invariants"};

/// Returns whether the case is new.
bool add_case(Obligation& obligation, bool stated, Bool broken, std::uint32_t origin) {
  ++obligation.steps;
  obligation.stated = obligation.stated || stated;
  if (!may(broken) || !obligation.known_cases.insert(broken.id()).second) return false;
  obligation.cases.push_back(broken.id());
  obligation.origins.push_back(origin);
  return true;
}

void add_chance(std::vector<TermId>& chances, TermId taken) {
  if (chances.empty() || chances.back() != taken) chances.push_back(taken);
}

}  // namespace

Bool all_of(const TermRequirements& requirements) {
  Bool all(true);
  for (const auto& item : requirements.items) all = all && item.holds;
  return all;
}

void append(TermRequirements& requirements, const TermRequirements& more) {
  requirements.items.insert(requirements.items.end(), more.items.begin(), more.items.end());
}

Ledger::Ledger(Stepper& stepper, Solver& solver, Goal goal)
    : system_(stepper.system()), solver_(solver), goal_(goal), abstract_cells_(system_.abstract_cells()) {
  const Words initial = system_.initial_states().front();
  stepper.expand(initial, Offering::survey, [&](const TermMove& move, auto) { action_named(move.action); });
}

Ledger::Action& Ledger::action_named(std::string_view name) {
  const auto known = std::ranges::find(actions_, name, &Action::name);
  if (known != actions_.end()) return *known;
  Action& action = actions_.emplace_back(Action{.name = std::string(name)});
  for (int duty = 0; duty < duties; ++duty)
    action.obligations[duty].name = action.name + "/" + duty_names[duty];
  return action;
}

TermRequirements Ledger::requirements(const Words& state) const {
  TermRequirements all = goal_.refinement ? system_.correspondence(state) : TermRequirements{};
  if (goal_.invariants) append(all, system_.invariants(state));
  if (goal_.inductive) append(all, system_.lemmas(state));
  return all;
}

TermRequirements Ledger::invariants_after(const Words& before, const Words& after) const {
  TermRequirements all = system_.invariants(after);
  if (goal_.inductive) {
    append(all, system_.step_invariants(before, after));
    append(all, system_.lemmas(after));
  }
  return all;
}

void Ledger::note_initial(const Words& state, std::uint32_t origin) {
  const TermRequirements wanted = requirements(state);
  add_case(initial_, !wanted.items.empty(), !all_of(wanted), origin);
}

Bool Ledger::abstract_unchanged(const Words& before, const Words& after) const {
  Bool same(true);
  for (const std::size_t at : abstract_cells_) {
    if (before[at] == after[at]) continue;
    same = same && (is_formula(before[at]) ? Bool::of(before[at]) == Bool::of(after[at])
                                           : Int::of(before[at]) == Int::of(after[at]));
  }
  return same;
}

bool Ledger::note(const NotedStep& step, std::uint32_t origin) {
  Action& action = action_named(step.action);
  const bool mapped = !step.mapped_guard.items.empty();
  if (!action.fires) add_chance(action.chances, step.taken);
  if (mapped && !action.fires_mapped) add_chance(action.mapped_chances, step.taken);

  bool referred_to = false;
  const auto demand = [&](Duty duty, bool stated, Bool holds) {
    referred_to |= add_case(action.obligations[duty], stated, Bool::of(step.taken) && !holds, origin);
  };
  if (mapped) demand(guard, true, all_of(step.mapped_guard));
  if (goal_.refinement) {
    const TermRequirements corresponds = system_.correspondence(step.after);
    const bool stated = !corresponds.items.empty();
    if (mapped) {
      demand(update, stated, all_of(corresponds));
    } else {
      demand(stutter, stated || !abstract_cells_.empty(),
             all_of(corresponds) && abstract_unchanged(step.before, step.after));
    }
  }
  if (goal_.invariants) {
    const TermRequirements kept = invariants_after(step.before, step.after);
    if (!kept.items.empty() || !goal_.refinement) demand(invariants, !kept.items.empty(), all_of(kept));
  }
  return referred_to;
}

void Ledger::settle(Obligation& obligation, std::optional<Refutation>& first) {
  const auto start = std::chrono::steady_clock::now();
  const std::uint64_t queries = solver_.queries();
  const auto account = [&] {
    obligation.queries += solver_.queries() - queries;
    obligation.seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  std::optional<std::size_t> found;
  try {
    found = solver_.find_possible(std::span(obligation.cases).subspan(obligation.settled));
  } catch (const Stopped&) {
    account();
    throw;
  }
  account();
  obligation.refuted = found.has_value();
  if (!found) obligation.settled = obligation.cases.size();
  if (found && !first) {
    const std::size_t at = obligation.settled + *found;
    first = {obligation.name, obligation.cases[at], obligation.origins[at]};
  }
}

std::optional<Refutation> Ledger::settle() {
  std::optional<Refutation> first;
  settle(initial_, first);
  for (int duty = 0; duty < duties; ++duty) {
    for (Action& action : actions_) settle(action.obligations[duty], first);
  }
  for (Action& action : actions_) {
    if (solver_.find_possible(std::exchange(action.mapped_chances, {})))
      action.fires = action.fires_mapped = true;
    const std::vector<TermId> chances = std::exchange(action.chances, {});
    action.fires = action.fires || solver_.find_possible(chances);
  }
  return first;
}

std::vector<const Obligation*> Ledger::obligations() const {
  std::vector<const Obligation*> all{&initial_};
  for (const Action& action : actions_) {
    for (const Obligation& obligation : action.obligations) {
      if (obligation.steps > 0) all.push_back(&obligation);
    }
  }
  return all;
}

}  // namespace lockstep::proving
