#include "lockstep/check.hpp"

#include <fmt/format.h>

#include "gaps.hpp"
#include "lockstep/ingest/document.hpp"
#include "lockstep/ingest/names.hpp"
#include "lockstep/mapping/decode.hpp"
#include "lockstep/model/spelling.hpp"
#include "quote.hpp"

namespace lockstep {

/// Stands between the mapping and the model, and turns however the check ends into a report.
class Check::Run : StepSink {
 public:
  Run(const Catalog& catalog, CheckOptions options, std::vector<std::string> files)
      : options_(std::move(options)) {
    options_.read.allow_truncated = options_.allow_truncated;
    report_.model = options_.model;
    report_.mapping = options_.mapping;
    report_.files = std::move(files);
    attempt([&] { set_up(catalog); });
  }

  bool feed(std::span<const Event> events) {
    attempt([&] {
      for (const Event& event : events) {
        event_ = &event;
        shares_line_ = std::exchange(last_, origin_of(event)) == origin_of(event);
        if (const auto evidence = gaps_.evidence_in(event.json)) return stop_at_gap(event, *evidence);
        ++report_.events;
        if (mapping_) {
          mapping_->map(event, *this);
        } else {
          take({event.json, origin_of(event)});
        }
      }
    });
    return reading();
  }

  void drain(const std::function<EventSource&()>& open) {
    attempt([&] {
      EventSource& source = open();
      while (!interrupted()) {
        const std::span<const Event> events = source.next();
        if (events.empty() || !feed(events)) break;
        if (options_.progress) options_.progress(report_.events, source.status());
      }
      if (report_.violation) confirm_order_of(source);
      note_end_of(source.status());
    });
  }

  [[nodiscard]] const ReadOptions& read_options() const { return options_.read; }

  Report finish() {
    if (!ended_) decide_the_rest();
    if (checker_) checker_->summarize(report_);
    if (!ended_) conclude();
    if (mapping_) add_mapping_summary();
    if (report_.verdict != Verdict::refines) report_.unused_actions.clear();
    return std::move(report_);
  }

 private:
  void set_up(const Catalog& catalog) {
    MappingEntry mapping;
    if (!options_.mapping.empty()) mapping = catalog.mapping(options_.mapping);
    if (report_.model.empty()) report_.model = mapping.model;
    if (report_.model.empty())
      throw BadInput("name a model with --model or a mapping with --mapping; see `lockstep list`");
    const ModelEntry& model = model_named(catalog);
    report_.model = model.name;
    if (mapping.make) mapping_ = mapping.make(model.schema);
    checker_ = model.make({.settings = Settings(model.name, model.settings, options_.settings),
                           .initial_value = options_.initial_value,
                           .clock_error = options_.clock_error,
                           .timeout = options_.timeout,
                           .stop = options_.read.stop,
                           .live = options_.live,
                           .calls_in_order = options_.read.merge_by == "/call" && !mapping_,
                           .memory = options_.memory});
  }

  [[nodiscard]] const ModelEntry& model_named(const Catalog& catalog) const {
    try {
      return catalog.model(report_.model);
    } catch (const BadInput& unknown) {
      if (!options_.model.empty()) throw;
      throw BadInput(options_.mapping + ": " + unknown.what());
    }
  }

  void take(const Step& step) override {
    if (options_.observer) options_.observer(step);
    in_step_ = true;
    rule_line_ = step.rule_line;
    step_origin_ = step.origin;
    checker_->take(step);
    in_step_ = false;
  }

  [[nodiscard]] bool reading() const { return !ended_ && incomplete_.empty(); }
  [[nodiscard]] bool interrupted() const { return options_.read.stop != nullptr && *options_.read.stop; }

  /// Runs a part of the check, unless it has ended, and ends it on whatever that part throws.
  void attempt(const auto& part) {
    if (!reading()) return;
    try {
      part();
    } catch (Refusal& refusal) {
      refuse(earliest(std::move(refusal.violation)));
    } catch (const BadInput& bad) {
      end(Verdict::error, placed(bad.origin, bad.what()) + made_by_rule());
    } catch (const Undecided& undecided) {
      end(Verdict::inconclusive, placed(undecided.origin, undecided.what()));
    } catch (const ReadError& error) {
      end(Verdict::error, error.what());
    } catch (const std::bad_alloc&) {
      checker_.reset();
      end(Verdict::inconclusive, "out of memory; check a shorter trace, or on a larger machine");
    }
    event_ = nullptr;
  }

  void end(Verdict verdict, std::string message) {
    ended_ = true;
    report_.verdict = verdict;
    report_.message = std::move(message);
  }

  /// Where a mapping refuses an event, the model may still hold back an earlier violation.
  Violation earliest(Violation violation) {
    if (!mapping_ || in_step_ || std::exchange(model_finished_, true)) return violation;
    try {
      checker_->finish(false);
    } catch (Refusal& earlier) {
      return std::move(earlier.violation);
    } catch (const std::runtime_error&) {
      // The mapping's violation is certain, whatever the model cannot tell.
    }
    return violation;
  }

  void refuse(Violation violation) {
    if (violation.blame == Blame::input) {
      return end(Verdict::error, placed(violation.origin, violation.message) + made_by_rule());
    }
    if (!violation.origin.known() && event_ != nullptr) violation.origin = origin_of(*event_);
    if (mapping_ && event_ != nullptr && !shares_line_ && origin_of(*event_) == violation.origin) {
      report_.mapped_event = {to_string(event_->json), in_step_ ? rule_line_ : 0};
    }
    report_.violation = std::move(violation);
    end(Verdict::violation, "");
  }

  [[nodiscard]] std::string placed(Origin origin, std::string_view cause) const {
    if (!origin.known() && in_step_) origin = step_origin_;
    if (!origin.known() && event_ != nullptr) origin = origin_of(*event_);
    return origin.known() ? fmt::format("{}: {}", report_.place(origin), cause) : std::string(cause);
  }

  [[nodiscard]] std::string made_by_rule() const {
    if (!in_step_ || rule_line_ == 0) return "";
    return fmt::format(" (in the step that {}:{} made of this event)", options_.mapping, rule_line_);
  }

  void stop_at_gap(const Event& event, const std::string& evidence) {
    incomplete_ =
        placed(origin_of(event), "events were lost here, so nothing after it can be checked: " + evidence +
                                     "; record the trace again, whole");
  }

  /// A violation in a merge is real only if no file holds a late event that belongs before it.
  void confirm_order_of(EventSource& source) {
    try {
      source.confirm_order();
    } catch (const ReadError&) {
      report_.violation.reset();
      report_.mapped_event.reset();
      throw;
    }
  }

  void note_end_of(const ReadStatus& status) {
    if (status.skipped_lines > 0) {
      report_.facts.push_back({"skipped_lines", "lines skipped", Value::integer(status.skipped_lines)});
    }
    if (status.rotations > 0) {
      report_.warnings.push_back(fmt::format("the file was rotated {}; lines count from 1 in each new file",
                                             detail::counted(status.rotations, "time")));
    }
    if (!reading()) return;
    if (interrupted()) {
      stopped_ = true;
      incomplete_ = fmt::format(
          "interrupted after {}{}, with no violation so far; let the check run to its end",
          detail::counted(report_.events, "event"), last_.known() ? ", at " + report_.place(last_) : "");
    } else if (status.cut_off) {
      const std::string place = report_.place({status.cut_off->line, status.cut_off->file});
      if (options_.allow_truncated)
        return report_.warnings.push_back(place + ": ignored a last line that is cut off");
      incomplete_ = place + ": the last line is cut off; --allow-truncated checks the trace without it";
    }
  }

  /// A violation in the part that was read is still a violation, so even an incomplete trace is finished.
  void decide_the_rest() {
    // Ctrl-C is the only way to end --follow; otherwise it asks for an answer now.
    if (stopped_ && !options_.read.follow) return;
    const std::string incomplete = std::exchange(incomplete_, "");
    attempt([&] {
      if (mapping_) mapping_->finish(*this);
      model_finished_ = true;
      checker_->finish(incomplete.empty());
    });
    incomplete_ = incomplete;
    if (!incomplete.empty() && ended_ && report_.verdict == Verdict::inconclusive) {
      report_.message = incomplete + "; " + report_.message;
    }
  }

  void conclude() {
    if (!incomplete_.empty()) return end(Verdict::inconclusive, incomplete_);
    if (report_.steps > 0) return end(Verdict::refines, std::move(report_.message));
    const std::string files = detail::listed(report_.files);
    end(Verdict::inconclusive,
        report_.events == 0
            ? files + ": nothing was checked, because there is no event; record a trace that has some"
            : fmt::format("{}: nothing was checked, because no step of the model came of its {}; "
                          "it needs a trace in which one does",
                          files, detail::counted(report_.events, "event")));
  }

  void add_mapping_summary() {
    const MappingSummary summary = mapping_->summary();
    Table table{
        "rules", report_.verdict == Verdict::refines ? "rules matched" : "", {"rule", "line", "matched"}, {}};
    for (const MappingSummary::Rule& rule : summary.rules) {
      table.rows.push_back({Value::text(rule.name), rule.line == 0 ? Value() : Value::integer(rule.line),
                            Value::integer(rule.matched)});
    }
    if (!table.rows.empty()) report_.tables.push_back(std::move(table));
    if (report_.verdict == Verdict::error) return;  // Rules that never matched then tell nothing.
    report_.warnings.insert(report_.warnings.end(), summary.warnings.begin(), summary.warnings.end());
  }

  CheckOptions options_;
  Report report_;
  std::unique_ptr<Mapping> mapping_;
  std::unique_ptr<Checker> checker_;
  bool ended_ = false;
  bool stopped_ = false;
  bool model_finished_ = false;
  std::string incomplete_;  ///< why the trace was not read to a proper end
  Origin last_;
  bool shares_line_ = false;  ///< the event in hand is not the first on its line
  GapDetector gaps_;
  // What is in hand, for a message if it throws.
  const Event* event_ = nullptr;
  bool in_step_ = false;
  Origin step_origin_;
  std::uint32_t rule_line_ = 0;
};

Check::Check(const Catalog& catalog, const CheckOptions& options, std::vector<std::string> files)
    : run_(std::make_unique<Run>(catalog, options, std::move(files))) {}

Check::~Check() = default;

bool Check::feed(const Event& event) { return run_->feed({&event, 1}); }

void Check::drain(const std::vector<std::string>& paths) {
  std::unique_ptr<EventSource> source;
  run_->drain([&]() -> EventSource& { return *(source = open_trace(paths, run_->read_options())); });
}

void Check::drain(EventSource& source) {
  run_->drain([&]() -> EventSource& { return source; });
}

Report Check::finish() { return run_->finish(); }

Report check_trace(const Catalog& catalog, const CheckOptions& options,
                   const std::vector<std::string>& paths) {
  Check check(catalog, options, detail::names_of_paths(paths));
  check.drain(paths);
  Report report = check.finish();
  quote_mapped_event(report, catalog, options, paths);
  return report;
}

Report check_lines(const Catalog& catalog, const CheckOptions& options, const std::vector<std::string>& lines,
                   const std::string& name) {
  Check check(catalog, options, {name});
  std::uint64_t number = 0;
  for (const std::string& line : lines) {
    ++number;
    try {
      const Document document = Document::parse(line);
      if (!document.json().is_object()) throw ReadError("an event must be an object");
      if (!check.feed({document.json(), number})) break;
    } catch (const ReadError& error) {
      return {.model = options.model,
              .files = {name},
              .message = fmt::format("{}:{}: {}", name, number, error.what())};
    }
  }
  return check.finish();
}

}  // namespace lockstep
