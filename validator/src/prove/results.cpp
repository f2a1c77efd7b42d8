#include "prove/results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "lockstep/model/spelling.hpp"

namespace lockstep::proving {
namespace {

std::string_view result_of(const Obligation& obligation, bool can_fire, bool finished) {
  if (obligation.refuted) return "refuted";
  if (!obligation.stated) return "unstated";
  if (!finished || obligation.settled < obligation.cases.size()) return "open";
  return can_fire ? "proved" : "vacuous";
}

bool can_fire(const Ledger& ledger, const Obligation& obligation) {
  for (const Ledger::Action& action : ledger.actions()) {
    for (const int duty : {Ledger::guard, Ledger::update}) {
      if (&obligation == &action.obligations[duty]) return action.fires_mapped;
    }
    for (const int duty : {Ledger::stutter, Ledger::invariants}) {
      if (&obligation == &action.obligations[duty]) return action.fires;
    }
  }
  return true;
}

std::string file_name(std::string name, std::set<std::string>& taken) {
  for (char& c : name) {
    if (std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '-') c = c == '/' ? '.' : '_';
  }
  while (!taken.insert(name).second) name += '_';
  return name;
}

}  // namespace

void add_results(Report& report, const Ledger& ledger, bool finished) {
  Table obligations{
      "obligations", "obligations", {"obligation", "result", "steps", "queries", "seconds"}, {}};
  bool all_stated = true;
  for (const Obligation* obligation : ledger.obligations()) {
    obligations.rows.push_back({Value::text(obligation->name),
                                Value::text(result_of(*obligation, can_fire(ledger, *obligation), finished)),
                                Value::integer(obligation->steps), Value::integer(obligation->queries),
                                Value::real(std::round(obligation->seconds * 1000) / 1000)});
    all_stated = all_stated && obligation->stated;
  }
  report.tables.push_back(std::move(obligations));
  if (!finished) return;

  Table actions{"actions", "", {"action", "fires"}, {}};
  std::vector<std::string> dead;
  for (const Ledger::Action& action : ledger.actions()) {
    actions.rows.push_back({Value::text(action.name), Value::boolean(action.fires)});
    if (!action.fires) dead.push_back(action.name);
  }
  report.tables.push_back(std::move(actions));
  if (!dead.empty()) {
    report.warnings.push_back(fmt::format("{} cannot fire at these bounds, so the proof says nothing of {}",
                                          detail::listed(dead), dead.size() == 1 ? "it" : "them"));
  }
  if (!all_stated) {
    report.warnings.emplace_back(
        "the obligations marked unstated were not checked: the subject has no `correspondence` or "
        "`invariants` "
        "to check them by");
  }
}

void export_obligations(const Ledger& ledger, const ProveOptions& options, bool finished) {
  if (!options.smt2) return;
  std::set<std::string> taken;
  for (const Obligation* obligation : ledger.obligations()) {
    if (!obligation->stated) continue;
    const bool settled = obligation->settled == obligation->cases.size();
    const char* status = obligation->refuted ? "sat" : settled ? "unsat" : "unknown";
    const std::string name = file_name(obligation->name, taken);
    const std::string title = fmt::format("{} holds{} if this is unsatisfiable", name,
                                          finished ? "" : " for the steps taken so far");
    options.smt2(name, smt2_script(title, obligation->cases, status));
  }
}

std::string why_vacuous(const Ledger& ledger, const ProveOptions& options) {
  const auto& actions = ledger.actions();
  if (std::ranges::none_of(actions, &Ledger::Action::fires)) return "no action can fire; raise a bound";
  const bool mapped = std::ranges::any_of(actions, &Ledger::Action::fires_mapped);
  if (!options.against.empty()) {
    return mapped ? ""
                  : fmt::format("no action that can fire is a step of {}; raise a bound", options.against);
  }
  const bool stated = std::ranges::any_of(actions, [](const Ledger::Action& action) {
    return action.fires && action.obligations[Ledger::invariants].stated;
  });
  return mapped || stated ? "" : "it states no invariant; name a model with --against";
}

}  // namespace lockstep::proving
