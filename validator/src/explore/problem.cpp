#include "explore/problem.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "lockstep/model/spelling.hpp"

namespace lockstep::exploring {
namespace {

void check_fault(const SubjectEntry& entry, const std::string& fault) {
  std::vector<std::string> names;
  names.reserve(entry.faults.size());
  for (const SubjectEntry::Fault& known : entry.faults) names.push_back(known.name);
  if (fault.empty() || std::ranges::count(names, fault) != 0) return;
  if (names.empty()) throw BadInput(fmt::format("the subject {} has no faults to plant", entry.name));
  throw BadInput(detail::unknown("fault", fault, names));
}

std::unique_ptr<System> make_system(const Catalog& catalog, const ExploreOptions& options,
                                    const Settings& settings) {
  const SubjectEntry& entry = catalog.subject(options.subject);
  if (!entry.explorable)
    throw BadInput(fmt::format("the subject {} can be proved, but not explored", entry.name));
  check_fault(entry, options.fault);
  const std::string against = options.against.empty() ? "" : catalog.model(options.against).name;
  return entry.explorable->make({settings, against, options.fault});
}

}  // namespace

Problem::Problem(const Catalog& the_catalog, const ExploreOptions& the_options)
    : catalog(the_catalog),
      options(the_options),
      settings(options.subject, catalog.subject(options.subject).settings, options.settings),
      system(make_system(catalog, options, settings)),
      initial_states(system->initial_states()),
      group(system->symmetric_sets(), options.symmetry) {
  if (initial_states.empty()) {
    throw BadInput(fmt::format("the subject {} has no initial state at these bounds", options.subject));
  }
  if (system->history_bounds())
    judge = std::make_unique<HistoryJudge>(catalog, options.against, options.anomaly);
}

std::optional<Failure> Inspector::operator()(StateBytes state) {
  const bool refining = !problem_.options.against.empty();
  const System& system = *problem_.system;
  const std::string_view broken =
      refining ? system.broken_correspondence(state) : system.broken_invariant(state);
  if (!broken.empty())
    return Failure{refining ? Failure::Kind::correspondence : Failure::Kind::invariant, broken};
  if (problem_.judge && !history_is_allowed(state)) return Failure{Failure::Kind::history, "history"};
  return std::nullopt;
}

bool Inspector::history_is_allowed(StateBytes state) {
  history_.clear();
  problem_.system->history(state, history_);
  history_fingerprint_ = fingerprint_of(std::as_bytes(std::span(history_)));
  if (allowed_.contains(history_fingerprint_)) return true;
  if (!problem_.judge->admit(history_)) return false;
  allowed_.insert(history_fingerprint_);
  return true;
}

void Tally::add(const Tally& other) {
  transitions += other.transitions;
  mapped += other.mapped;
  for (const auto& [action, taken] : other.actions_) {
    const auto known = std::ranges::find(actions_, action, &decltype(actions_)::value_type::first);
    if (known == actions_.end()) {
      actions_.emplace_back(action, taken);
    } else {
      known->second += taken;
    }
  }
}

std::map<std::string_view, std::uint64_t> Tally::by_action() const {
  std::map<std::string_view, std::uint64_t> counts;
  for (const auto& [action, taken] : actions_) counts[action] += taken;
  return counts;
}

}  // namespace lockstep::exploring
