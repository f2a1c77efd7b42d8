#include "lockstep/prove.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "explore/facts.hpp"
#include "explore/problem.hpp"
#include "lockstep/model/spelling.hpp"
#include "prove/induction.hpp"
#include "prove/results.hpp"
#include "prove/unroll.hpp"

namespace lockstep {
namespace proving {
namespace {

using detail::counted;

/// How long a failed induction looks for a real counterexample, unless a time limit was given.
constexpr std::chrono::seconds patience_after_induction{20};
/// The largest timestamp that plain states hold.
constexpr int largest_plain_timestamp = 100;

ExploreOptions plain_options(const ProveOptions& options) {
  return {.subject = options.subject,
          .settings = options.settings,
          .against = options.against,
          .fault = options.fault,
          .trace_name = options.trace_name,
          .timeout = options.timeout,
          .stop = options.stop};
}

std::unique_ptr<TermSystem> make_term_system(const exploring::Problem& problem) {
  const ExploreOptions& options = problem.options;
  const std::string against = options.against.empty() ? "" : problem.catalog.model(options.against).name;
  if (problem.judge && !against.empty()) {
    throw BadInput(
        fmt::format("{} has no step-by-step mapping to {}, which a proof needs; use `lockstep explore`, "
                    "or a kvs: level",
                    options.subject, against));
  }
  return problem.catalog.subject(options.subject).provable->make({problem.settings, against, options.fault});
}

class Prover {
 public:
  Prover(const Catalog& catalog, const ProveOptions& options)
      : options_(options),
        plain_(plain_options(options)),
        budget_(plain_),
        problem_(catalog, plain_),
        system_(make_term_system(problem_)),
        stepper_(*system_, options.settings.contains("max_ts")),
        solver_(budget_) {}

  Proof run() {
    const bool refining = !options_.against.empty();
    Ledger ledger(stepper_, solver_, {refining, !refining || options_.inductive, options_.inductive});
    Proof proof = options_.inductive ? by_induction(ledger) : by_unrolling(ledger);
    Report& report = proof.report;
    if (report.model.empty()) report.model = refining ? options_.against : options_.subject;
    report.facts.push_back({"method", "", Value::text(options_.inductive ? "inductive" : "bounded")});
    exploring::add_count(report, "queries", solver_.queries());
    exploring::add_subject(report, options_.subject, bounds());
    exploring::add_real(report, "seconds", "seconds", budget_.elapsed().count());
    add_results(report, ledger, finished_);
    export_obligations(ledger, options_, finished_);
    return proof;
  }

 private:
  Proof by_unrolling(Ledger& ledger) {
    const Unrolling unrolling = unroll(stepper_, solver_, ledger, options_);
    Proof proof;
    if (unrolling.counterexample) {
      proof = replayed(*unrolling.counterexample);
    } else if (unrolling.stopped) {
      proof = undecided(fmt::format(
          "{} {} in every run of at most {}, but longer runs are not covered, because {}; {}", subject(),
          claim(), counted(unrolling.depth, "step"), unrolling.stopped->why, unrolling.stopped->remedy));
    } else {
      proof =
          concluded(ledger, fmt::format("{} {}; the proof is complete for these bounds, since no run reaches "
                                        "anything new after {}",
                                        subject(), claim(), counted(unrolling.depth, "step")));
    }
    exploring::add_count(proof.report, "depth",
                         unrolling.counterexample ? unrolling.counterexample->moves.size() : unrolling.depth);
    exploring::add_count(proof.report, "symbolic_states", unrolling.states);
    return proof;
  }

  Proof by_induction(Ledger& ledger) {
    const Induction induction = induct(stepper_, solver_, ledger);
    Proof proof;
    if (induction.stopped) {
      proof = undecided(fmt::format("the induction for {} did not finish, because {}; {}", subject(),
                                    induction.stopped->why, induction.stopped->remedy));
    } else if (!induction.premises_can_hold) {
      proof =
          undecided(fmt::format("no state of {} satisfies its invariants, so an induction shows nothing; "
                                "one of them is wrong",
                                subject()));
    } else if (induction.broken) {
      finished_ = true;
      proof = after_failed_induction(*induction.broken);
    } else {
      proof = concluded(
          ledger, fmt::format("{} {} in runs of any length, by induction{}{}", subject(), claim(),
                              induction.claims.empty() ? "" : " on ", detail::listed(induction.claims)));
    }
    std::vector<Value> claims(induction.claims.size());
    std::ranges::transform(induction.claims, claims.begin(),
                           [](const std::string& name) { return Value::text(name); });
    proof.report.facts.push_back({"invariants", "", Value::list(claims)});
    return proof;
  }

  /// Only a run from an initial state can turn a failed induction into a violation.
  Proof after_failed_induction(const BrokenStep& broken) {
    ExploreOptions limited = plain_;
    limited.timeout = options_.timeout ? *options_.timeout - budget_.elapsed() : patience_after_induction;
    const exploring::Budget budget(limited);
    Solver solver(budget);
    Ledger ledger(stepper_, solver,
                  {.refinement = !options_.against.empty(), .invariants = options_.against.empty()});
    const Unrolling search = unroll(stepper_, solver, ledger, options_);
    if (search.counterexample) return replayed(*search.counterexample);

    const std::string failure =
        broken.move.empty() ? fmt::format("the initial state below breaks {}", broken.clause)
                            : fmt::format("{} from the state below breaks {}", broken.move, broken.clause);
    const std::string searched =
        search.stopped ? fmt::format("No run of at most {} fails, and the search for one ended because {}",
                                     counted(search.depth, "step"), search.stopped->why)
                       : "No run fails at these bounds";
    Proof proof =
        undecided(fmt::format("the induction for {} fails at {}: {}. {}; strengthen the invariants to "
                              "rule that state out, or leave out --inductive",
                              subject(), broken.obligation, failure, searched));
    proof.report.tables.push_back(broken.state);
    return proof;
  }

  [[nodiscard]] Proof replayed(const Counterexample& found) const {
    if (found.largest_timestamp > largest_plain_timestamp) {
      return undecided(fmt::format("{} fails {}, but only with timestamps above {}, which cannot be replayed",
                                   subject(), found.obligation, largest_plain_timestamp));
    }
    ExploreOptions options = plain_;
    if (problem_.settings.has("max_ts"))
      options.settings.emplace("max_ts", std::to_string(found.largest_timestamp));
    Exploration replay = lockstep::replay(problem_.catalog, options, found.initial_state, found.moves);
    Report& report = replay.report;
    report.warnings.clear();  // they would be about how little so short a trace covers
    if (report.verdict == Verdict::inconclusive && replay.trace.empty() &&
        found.obligation.ends_with("/stutter")) {
      report.message = fmt::format(
          "the last move below changes the model's state, but states no step of the model, so "
          "{} fails; have it `require` that step's guard, or leave the state alone",
          found.obligation);
    } else if (report.verdict != Verdict::violation) {
      report.verdict = Verdict::inconclusive;
      report.message =
          fmt::format("the solver refutes {} by the run below, but {}", found.obligation, report.message);
    }
    return {std::move(replay.report), std::move(replay.trace)};
  }

  Proof concluded(const Ledger& ledger, std::string message) {
    finished_ = true;
    if (const std::string why = why_vacuous(ledger, options_); !why.empty()) {
      return undecided(fmt::format("nothing was proved of {}, because {}", subject(), why));
    }
    return {{.verdict = Verdict::refines, .message = std::move(message)}, {}};
  }

  static Proof undecided(std::string message) {
    return {{.verdict = Verdict::inconclusive, .message = std::move(message)}, {}};
  }

  /// The settings, but for a `max_ts` that was not given and so bounds nothing.
  [[nodiscard]] Settings bounds() const {
    std::vector<SettingSpec> specs = problem_.catalog.subject(options_.subject).settings;
    for (SettingSpec& spec : specs) {
      if (spec.name == "max_ts") spec.preset.clear();
    }
    return {options_.subject, specs, options_.settings};
  }

  [[nodiscard]] std::string subject() const {
    std::string details = exploring::describe_settings(bounds().all());
    const auto add = [&](const std::string& detail) { details += (details.empty() ? "" : ", ") + detail; };
    if (stepper_.picks_timestamps() && !options_.settings.contains("max_ts")) add("all timestamps");
    if (!options_.fault.empty()) add("fault " + options_.fault);
    return details.empty() ? options_.subject : fmt::format("{} ({})", options_.subject, details);
  }

  [[nodiscard]] std::string claim() const {
    return options_.against.empty() ? "keeps its invariants" : "refines " + options_.against;
  }

  const ProveOptions& options_;
  const ExploreOptions plain_;
  const exploring::Budget budget_;
  const exploring::Problem problem_;
  Pool pool_;
  std::unique_ptr<TermSystem> system_;
  Stepper stepper_;
  Solver solver_;
  bool finished_ = false;
};

}  // namespace
}  // namespace proving

Proof prove(const Catalog& catalog, const ProveOptions& options) {
  const SubjectEntry& entry = catalog.subject(options.subject);
  if (!entry.provable)
    throw BadInput(fmt::format("the subject {} can be explored, but not proved", entry.name));
  if (!entry.explorable) {
    throw BadInput(
        fmt::format("the subject {} needs an explorable part, to replay counterexamples on", entry.name));
  }
  ProveOptions with_presets = options;
  with_presets.settings.insert(entry.provable->presets.begin(), entry.provable->presets.end());
  return proving::Prover(catalog, with_presets).run();
}

}  // namespace lockstep
