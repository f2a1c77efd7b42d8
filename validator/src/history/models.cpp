#include <algorithm>
#include <chrono>

#include "builtin.hpp"
#include "decide.hpp"
#include "recorder.hpp"

namespace lockstep {
namespace history {
namespace {

/// When a live check decides what it has so far: after each of the first commits, then as the history grows
/// by a quarter, and whenever the writer is so slow that deciding takes a small part of the time.
class LiveSchedule {
 public:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] bool is_due(Index txns) const {
    return txns > decided_ &&
           (txns <= always_up_to || txns - decided_ >= decided_ / 4 || Clock::now() >= idle_at_);
  }
  void note(Index txns, Clock::time_point started) {
    decided_ = txns;
    const Clock::time_point now = Clock::now();
    idle_at_ = now + idle_factor * (now - started);
  }

 private:
  static constexpr Index always_up_to = 256;
  static constexpr int idle_factor = 10;
  Index decided_ = 0;
  Clock::time_point idle_at_;
};

/// Records a history, and decides one model, or each of several, on it.
class HistoryChecker : public Checker {
 public:
  HistoryChecker(std::span<const Model> models, const ModelOptions& options)
      : models_(models),
        options_(options),
        recorder_(options.initial_value, models[0].real_time() ? models[0].name : "") {}

  void take(const Step& step) override {
    recorder_.take(step);
    const Index txns = recorder_.history().txns.size();
    if (!options_.live || models_.size() > 1 || !schedule_.is_due(txns)) return;
    const auto started = LiveSchedule::Clock::now();
    decide_all(false);
    if (decisions_[0].verdict == Verdict::violation) throw Refusal(decisions_[0].violation);
    schedule_.note(txns, started);
  }

  void finish(bool whole) override {
    whole_ = whole;
    // A followed trace ends when the user stops it, and what was read must still be decided.
    if (options_.live && options_.stop != nullptr && *options_.stop) options_.stop = nullptr;
    if (whole) recorder_.close_open_transactions();
    decide_all(whole);
    const auto first_with = [&](Verdict verdict) {
      return std::find_if(decisions_.begin(), decisions_.end(),
                          [&](const Decision& d) { return d.verdict == verdict; });
    };
    const auto prefix = [&](auto decision) {
      return models_.size() == 1 ? "" : "under " + models_[decision - decisions_.begin()].name + ", ";
    };
    if (const auto failed = first_with(Verdict::violation); failed != decisions_.end()) {
      Violation violation = failed->violation;
      violation.message = prefix(failed) + violation.message;
      throw Refusal(std::move(violation));
    }
    if (const auto open = first_with(Verdict::inconclusive); open != decisions_.end()) {
      throw Undecided(prefix(open) + open->violation.message, open->violation.origin);
    }
    const History& history = recorder_.history();
    if (decisions_[0].steps > 0 && history.reads.empty() && history.writes.empty() &&
        history.reported.empty()) {
      throw Undecided(
          "nothing was checked, because no committed transaction reads or writes; log their operations");
    }
  }

  void summarize(Report& report) const override {
    for (const Warning& warning : recorder_.warnings())
      report.warnings.push_back(report.place(warning.origin) + ": " + warning.message);
    if (recorder_.history().has_views && models_[0].family != Model::Family::store) {
      report.warnings.push_back(models_[0].name + " does not use \"view\"; the kvs: levels do");
    }
    if (decisions_.empty()) return;
    const auto refused = std::find_if(decisions_.begin(), decisions_.end(),
                                      [](const Decision& d) { return d.verdict == Verdict::violation; });
    const Decision& shown = refused == decisions_.end() ? decisions_[0] : *refused;
    report.steps = shown.steps;
    report.state_checks = shown.state_checks;
    if (shown.smallest_clock_error) {
      report.facts.push_back({"smallest_clock_error", "smallest clock error that passes",
                              Value::integer(*shown.smallest_clock_error)});
    }
    if (models_.size() > 1) report.tables.push_back(table_of_levels(report));
  }

 private:
  void decide_all(bool whole) {
    decisions_.clear();
    const Conditions conditions{.whole = whole,
                                .guess_order = options_.settings.text("version_order") == "guess",
                                .clock_error = options_.clock_error,
                                .patience = {options_.stop, options_.timeout}};
    try {
      const Problem problem(recorder_.history(), conditions);
      for (const Model& model : models_) decisions_.push_back(decide(problem, model));
    } catch (const Undecided& doubt) {
      decisions_.resize(models_.size(),
                        {Verdict::inconclusive, {.origin = doubt.origin, .message = doubt.what()}});
    }
  }

  [[nodiscard]] Table table_of_levels(const Report& report) const {
    Table table{"levels", "levels", {"level", "verdict", "at", "anomaly", "message"}, {}};
    const auto text_if_any = [](const std::string& text) {
      return text.empty() ? Value() : Value::text(text);
    };
    for (const Index i : below(decisions_.size())) {
      const Violation& violation = decisions_[i].violation;
      const bool is_vacuous =
          decisions_[i].verdict == Verdict::refines && (decisions_[i].steps == 0 || !whole_);
      table.rows.push_back(
          {Value::text(models_[i].name),
           Value::text(to_string(is_vacuous ? Verdict::inconclusive : decisions_[i].verdict)),
           text_if_any(violation.origin.known() ? report.place(violation.origin) : ""),
           text_if_any(violation.anomaly), text_if_any(violation.message)});
    }
    return table;
  }

  std::span<const Model> models_;
  ModelOptions options_;
  Recorder recorder_;
  LiveSchedule schedule_;
  std::vector<Decision> decisions_;
  bool whole_ = true;
};

ModelEntry entry_for(std::string name, std::string summary, std::span<const Model> models) {
  Schema schema = history_schema();
  if (models.size() == 1) schema.actions.front().clauses = clauses_of(models[0]);
  const SettingSpec version_order{
      .name = "version_order",
      .summary = "whether the order of lines is that of each key's versions, where no commit_ts says",
      .preset = "lines",
      .choices = {"lines", "guess"}};
  return {
      std::move(name),
      std::move(summary),
      std::move(schema),
      {version_order},
      [models](const ModelOptions& options) { return std::make_unique<HistoryChecker>(models, options); }};
}

}  // namespace
}  // namespace history

void add_history_models(Catalog& catalog) {
  const std::span<const history::Model> models = history::all_models();
  for (std::size_t i = 0; i < models.size(); ++i) {
    catalog.add(history::entry_for(models[i].name, models[i].summary, models.subspan(i, 1)));
    if (i + 1 != kvs::execution_tests.size()) continue;
    catalog.add(
        history::entry_for("kvs:all", "every kvs: level, with a table of which hold", models.first(i + 1)));
  }
}

}  // namespace lockstep
