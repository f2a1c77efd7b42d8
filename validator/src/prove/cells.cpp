#include "prove/cells.hpp"

#include <algorithm>
#include <set>

#include "prove/rewrite.hpp"

namespace lockstep::proving {

Words any_state(Stepper& stepper) {
  const std::vector<Words> initial = stepper.system().initial_states();
  Words state = initial.front();
  const std::map<std::size_t, std::string> names = stepper.system().cell_names();
  std::set<std::size_t> changed;
  const auto compare = [&](std::span<const TermId> other) {
    for (std::size_t at = 0; at < state.size(); ++at) {
      if (other[at] != state[at] && !is_symbolic(state[at])) changed.insert(at);
    }
  };
  for (const Words& other : initial) compare(other);
  do {
    for (const std::size_t at : std::exchange(changed, {})) {
      const auto name = names.find(at);
      state[at] = Pool::current().add_variable(
          {.name = name != names.end() ? name->second : "cell" + std::to_string(at),
           .sort = is_formula(state[at]) ? Variable::Sort::flag : Variable::Sort::integer});
    }
    stepper.expand(state, Offering::symbolic,
                   [&](const TermMove&, std::span<const TermId> next) { compare(next); });
  } while (!changed.empty());
  return state;
}

std::vector<std::size_t> cells_that_matter(Stepper& stepper, const Words& general, Goal goal) {
  const TermSystem& system = stepper.system();
  std::vector<TermId> asked;
  const auto ask = [&](const TermRequirements& requirements) {
    for (const auto& item : requirements.items) asked.push_back(item.holds.id());
  };
  if (goal.invariants) ask(system.invariants(general));
  if (goal.refinement) {
    ask(system.correspondence(general));
    for (const std::size_t at : system.abstract_cells()) asked.push_back(general[at]);
  }
  std::vector<std::vector<TermId>> updates(general.size());
  stepper.expand(general, Offering::symbolic, [&](const TermMove& move, std::span<const TermId> next) {
    asked.push_back(move.guard.id());
    ask(move.mapped_guard);
    for (std::size_t at = 0; at < next.size(); ++at) {
      if (next[at] != general[at]) updates[at].push_back(next[at]);
    }
  });

  std::set<std::size_t> needed;
  while (!asked.empty()) {
    for (const TermId variable : variables_of(std::exchange(asked, {}))) {
      const std::size_t at = std::ranges::find(general, variable) - general.begin();
      if (at == general.size() || !needed.insert(at).second) continue;
      asked.insert(asked.end(), updates[at].begin(), updates[at].end());
    }
  }
  return {needed.begin(), needed.end()};
}

}  // namespace lockstep::proving
