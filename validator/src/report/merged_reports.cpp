#include "lockstep/internal/merged_reports.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "lockstep/ingest/names.hpp"
#include "lockstep/internal/formats.hpp"
#include "lockstep/mapping/decode.hpp"
#include "report/fields.hpp"
#include "report/wording.hpp"

namespace lockstep {
namespace {

std::string text_at(const Json& object, std::string_view name) { return field_text(object.find(name)); }

std::uint64_t count_at(const Json& object, std::string_view name) {
  const Json* json = object.find(name);
  return json == nullptr ? 0 : decode_unsigned(*json, name);
}

std::span<const Json> list_at(const Json& object, std::string_view name) {
  const Json* json = object.find(name);
  if (json != nullptr && !json->is_array()) detail::refuse_field(*json, name, "a list");
  return json == nullptr ? std::span<const Json>() : json->items();
}

Origin stored_origin(const Json& object, std::vector<std::string>& files) {
  const std::string file = text_at(object, "file");
  const auto place = static_cast<std::uint64_t>(std::find(files.begin(), files.end(), file) - files.begin());
  if (place == files.size()) files.push_back(file);
  return {count_at(object, "line"), place};
}

Violation stored_violation(const Json& json, std::vector<std::string>& files) {
  Violation violation;
  violation.origin = stored_origin(json, files);
  violation.obligation = text_at(json, "obligation") == "update" ? Obligation::update : Obligation::guard;
  violation.blame = text_at(json, "blame") == "caller" ? Blame::caller : Blame::engine;
  violation.clause = text_at(json, "clause");
  violation.message = text_at(json, "message");
  violation.anomaly = text_at(json, "anomaly");
  violation.step = text_at(json, "step");
  if (const Json* expected = json.find("expected")) violation.expected = decode_value(*expected);
  if (const Json* actual = json.find("actual")) violation.actual = decode_value(*actual);
  for (const Json& cause : list_at(json, "related")) {
    violation.related.push_back(
        {stored_origin(cause, files), text_at(cause, "step"), text_at(cause, "role")});
  }
  const auto end_of = [&](const Json* at) { return at == nullptr ? Origin{} : stored_origin(*at, files); };
  for (const Json& edge : list_at(json, "cycle")) {
    violation.cycle.push_back({text_at(edge, "from"), text_at(edge, "to"), end_of(edge.find("from_at")),
                               end_of(edge.find("to_at")), text_at(edge, "kind"), text_at(edge, "key"),
                               text_at(edge, "why")});
  }
  return violation;
}

Report stored_report(const Json& json) {
  constexpr std::array<std::string_view, 4> verdicts{"refines", "violation", "error", "inconclusive"};
  const Json* verdict = json.find("verdict");
  if (verdict == nullptr || json.find("format") == nullptr) {
    throw BadInput(
        R"(this is no report: it lacks "format" or "verdict"; `lockstep check --json` writes one)");
  }
  if (count_at(json, "format") != report_format) {
    throw BadInput(
        fmt::format("a report of format {} needs another version of lockstep", text_at(json, "format")));
  }
  Report report;
  report.verdict = static_cast<Verdict>(decode_choice(*verdict, "verdict", verdicts));
  report.model = text_at(json, "model");
  report.mapping = text_at(json, "mapping");
  report.message = text_at(json, "message");
  report.events = count_at(json, "events");
  report.steps = count_at(json, "steps");
  report.state_checks = count_at(json, "state_checks");
  for (const Json& file : list_at(json, "files")) report.files.push_back(field_text(&file));
  for (const Json& warning : list_at(json, "warnings")) report.warnings.push_back(field_text(&warning));
  if (const Json* violation = first_field(json, {"violation"}))
    report.violation = stored_violation(*violation, report.files);
  if (report.violation.has_value() != (report.verdict == Verdict::violation)) {
    throw BadInput(R"(the report's "verdict" and "violation" disagree)");
  }
  return report;
}

std::string same_for_one_file(const std::string& path) {
  std::error_code ignored;
  const std::filesystem::path resolved =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
  return resolved.empty() ? path : resolved.string();
}

}  // namespace

void MergedReports::add_file(const std::string& path) {
  std::uint64_t line = 0;
  bool refused_one = false;
  try {
    const std::unique_ptr<EventSource> source = open_trace({path}, {});
    for (auto events = source->next(); !events.empty(); events = source->next()) {
      for (const Event& event : events) {
        line = event.line;
        try {
          add_stored(event.json);
        } catch (const BadInput& bad) {
          if (std::exchange(refused_one, true)) continue;
          add_own(Verdict::error, path, fmt::format("{}:{}: {}", path, line, bad.what()));
        }
      }
    }
    if (const auto cut = source->status().cut_off) {
      add_own(Verdict::inconclusive, path,
              fmt::format("{}:{}: the report is cut off; run its check again", path, cut->line));
    } else if (line == 0) {
      add_own(Verdict::inconclusive, path, path + ": there is no report in it; run its check again");
    }
  } catch (const ReadError& error) {
    add_own(Verdict::error, path, error.what());
  }
}

void MergedReports::add_stored(const Json& json) {
  Report report = stored_report(json);
  if (json.find("reports") == nullptr) return add(std::move(report), to_string(json));
  for (const Json& part : list_at(json, "reports")) add_stored(part);
}

/// Of two reports of one check, a verdict stands over a run that gave none, and a violation over a pass.
void MergedReports::add(Report report, std::string json) {
  std::string run;
  for (const std::string& file : report.files) {
    reported_traces_.insert(same_for_one_file(file));
    run += same_for_one_file(file) + '\0';
  }
  const bool identified = !report.files.empty() && report.files.front() != detail::stdin_name;
  const auto [known, is_new] =
      place_of_run_.emplace(run + report.model + '\0' + report.mapping, reports_.size());
  if (is_new || !identified) {
    reports_.push_back(std::move(report));
    jsons_.push_back(std::move(json));
    return;
  }
  Report& earlier = reports_[known->second];
  const auto standing = [](Verdict v) { return v == Verdict::violation ? 2 : v == Verdict::refines ? 1 : 0; };
  const bool replaces = standing(report.verdict) >= standing(earlier.verdict);
  warnings_.push_back(fmt::format("{} has two reports, {} and {}; the {} counts", trace_name(report),
                                  to_string(earlier.verdict), to_string(report.verdict),
                                  replaces ? "second" : "first"));
  if (!replaces) return;
  earlier = std::move(report);
  jsons_[known->second] = std::move(json);
}

void MergedReports::add_own(Verdict verdict, const std::string& file, std::string message) {
  reports_.push_back({.verdict = verdict, .files = {file}, .message = std::move(message)});
  jsons_.push_back(render_json(reports_.back()));
}

void MergedReports::expect(const std::string& trace) {
  if (!reported_traces_.insert(same_for_one_file(trace)).second) return;
  missing_.push_back(trace);
  add_own(Verdict::inconclusive, trace, trace + ": no report names this trace; check it, and merge again");
}

Report MergedReports::combined() const {
  Report all{.verdict = worst_of(reports_), .message = totals_of(reports_), .warnings = warnings_};
  for (const Report& report : reports_) {
    all.events += report.events;
    all.steps += report.steps;
    all.state_checks += report.state_checks;
    if (report.violation && !all.violation)
      std::tie(all.violation, all.files) = std::tie(report.violation, report.files);
  }
  std::vector<Value> missing;
  std::transform(missing_.begin(), missing_.end(), std::back_inserter(missing), Value::text);
  if (!missing_.empty())
    all.message += "; no report for " + missing_.front() + (missing_.size() > 1 ? " and others" : "");
  all.facts = {{"missing", "", Value::list(missing)},
               {"reports", "", Value::notation(fmt::format("[{}]", fmt::join(jsons_, ",")))}};
  return all;
}

}  // namespace lockstep
