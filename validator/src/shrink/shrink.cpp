#include "lockstep/internal/shrink.hpp"

#include <fmt/format.h>

#include <map>
#include <numeric>

#include "lockstep/ingest/document.hpp"
#include "shrink/focus.hpp"
#include "shrink/parts.hpp"

namespace lockstep {
namespace {

using namespace shrinking;

/// Some of the trace's events, in its order, a few of them with parts left out.
struct Candidate {
  std::vector<std::size_t> events;
  std::map<std::size_t, std::string> trimmed;
};

bool same_failure(const Violation& a, const Violation& b) {
  const auto key = [](const Violation& v) { return v.key_history ? v.key_history->key : ""; };
  return a.origin == b.origin && a.obligation == b.obligation && a.clause == b.clause &&
         a.anomaly == b.anomaly && a.expected == b.expected && a.actual == b.actual && key(a) == key(b);
}

/// Whether `b` gives every reason that `a` gives.
bool same_reasons(const Violation& a, const Violation& b) {
  const auto is_cited = [&](const Cause& cause) {
    return cause.incidental || std::any_of(b.related.begin(), b.related.end(), [&](const Cause& other) {
             return other.origin == cause.origin && other.role == cause.role;
           });
  };
  const auto same_edge = [](const Dependency& x, const Dependency& y) {
    return x.from_origin == y.from_origin && x.to_origin == y.to_origin && x.kind == y.kind && x.key == y.key;
  };
  return std::all_of(a.related.begin(), a.related.end(), is_cited) &&
         std::equal(a.cycle.begin(), a.cycle.end(), b.cycle.begin(), b.cycle.end(), same_edge);
}

/// The event at which a check stopped.
std::optional<std::size_t> stopped_at(const Report& report) {
  if (report.violation && report.violation->origin.known()) return report.violation->origin.line - 1;
  if (!report.message.starts_with(std::string(numbered_file) + ':')) return std::nullopt;
  const std::size_t line = std::strtoull(report.message.c_str() + numbered_file.size() + 1, nullptr, 10);
  return line == 0 ? std::nullopt : std::optional(line - 1);
}

/// Starts from the events that the explanation cites, which nearly always fail in the same way by
/// themselves; widens until they do; then drops whatever can go.
class Shrinker {
 public:
  Shrinker(const Catalog& catalog, const CheckOptions& options, const Recording& recording,
           const Violation& violation)
      : catalog_(catalog),
        options_(options),
        recording_(recording),
        wanted_(violation),
        pinned_(essential_events(violation)),
        deadline_(Clock::now() + options.timeout.value_or(std::chrono::seconds(60))) {}

  std::vector<std::string> run() {
    if (const auto source = uncited_source(recording_, wanted_)) pinned_.insert(*source);
    find_start();
    for (bool progress = true; progress && !out_of_time();) {
      progress = drop_events();
      progress = drop_parts() || progress;
    }
    std::vector<std::string> lines;
    lines.reserve(best_.events.size());
    for (const std::size_t event : best_.events) lines.emplace_back(text(best_, event));
    return lines;
  }

  [[nodiscard]] bool out_of_time() const {
    return Clock::now() > deadline_ || (options_.read.stop != nullptr && *options_.read.stop);
  }

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] std::string_view text(const Candidate& candidate, std::size_t event) const {
    const auto found = candidate.trimmed.find(event);
    return found == candidate.trimmed.end() ? recording_.text(event) : found->second;
  }

  [[nodiscard]] Report check(const Candidate& candidate) const {
    Check check(catalog_, options_, {std::string(numbered_file)});
    for (const std::size_t event : candidate.events) {
      if (!check.feed({Document::parse(text(candidate, event)).json(), event + 1})) break;
    }
    return check.finish();
  }

  [[nodiscard]] bool is_wanted(const Report& report) const {
    return report.violation && same_failure(wanted_, *report.violation) &&
           (!settled_ || same_reasons(wanted_, *report.violation));
  }

  /// Takes out the part of the event that a report complains of, else the event. False if neither can go.
  bool remove_complaint(Candidate& candidate, std::size_t event, const Report& complaint) const {
    const auto words = [](const Report& report) {
      return report.violation ? report.violation->message : report.message;
    };
    const std::string whole(text(candidate, event));
    for (std::size_t part = 0; const auto trimmed = without_part(whole, part); ++part) {
      if (out_of_time()) return false;
      candidate.trimmed[event] = *trimmed;
      const Report after = check(candidate);
      if (stopped_at(after) != event || words(after) != words(complaint)) return true;
    }
    candidate.trimmed.erase(event);
    return !pinned_.contains(event) && std::erase(candidate.events, event) > 0;
  }

  /// Removes steps that fail only for lack of the events left out, until the wanted failure shows.
  bool adopt_after_repair(Candidate candidate, std::size_t most_repairs) {
    for (std::size_t repairs = 0; repairs <= most_repairs && !out_of_time(); ++repairs) {
      const Report report = check(candidate);
      if (is_wanted(report)) {
        best_ = std::move(candidate);
        settle(report);
        return true;
      }
      const auto event = stopped_at(report);
      if (!event || repairs == most_repairs || !remove_complaint(candidate, *event, report)) break;
    }
    return false;
  }

  /// The first small trace that fails fixes the reasons, which can be more than the whole trace's.
  void settle(const Report& report) {
    if (std::exchange(settled_, true) || !report.violation) return;
    wanted_ = *report.violation;
    pinned_.merge(essential_events(wanted_));
  }

  void find_start() {
    EventSet focus = pinned_;
    const std::size_t failing = wanted_.origin.line - 1;
    for (std::size_t reach = 0; reach < 2 * recording_.size() && reach <= 4096;
         reach = std::max<std::size_t>(16, 4 * reach)) {
      const std::size_t end = std::min(recording_.size(), failing + reach / 4 + 1);
      for (std::size_t event = failing - std::min(failing, reach); event < end; ++event) focus.insert(event);
      const EventSet events = with_their_transactions(recording_, focus);
      if (adopt_after_repair({{events.begin(), events.end()}, {}}, reach == 0 ? 5000 : 200)) return;
    }
    best_.events.resize(recording_.size());
    std::iota(best_.events.begin(), best_.events.end(), 0);
    settled_ = true;
  }

  /// Tries to drop runs of events, from the end, halving their length down to one.
  bool drop_events() {
    const std::size_t before = best_.events.size();
    for (std::size_t run = std::max<std::size_t>(before / 2, 1); run > 0 && !out_of_time(); run /= 2) {
      for (std::size_t end = best_.events.size(); end > 0 && !out_of_time(); end -= std::min(end, run)) {
        end = std::min(end, best_.events.size());
        Candidate smaller = best_;
        const auto last = smaller.events.begin() + static_cast<std::ptrdiff_t>(end);
        const auto is_free = [&](std::size_t event) { return !pinned_.contains(event); };
        smaller.events.erase(
            std::remove_if(last - static_cast<std::ptrdiff_t>(std::min(end, run)), last, is_free), last);
        const std::size_t repairs = best_.events.size() > 300 ? 0 : 4;
        if (smaller.events.size() < best_.events.size()) adopt_after_repair(std::move(smaller), repairs);
      }
    }
    return best_.events.size() < before;
  }

  bool drop_parts() {
    bool dropped = false;
    for (const std::size_t event : std::vector(best_.events)) {
      for (std::size_t part = 0; !out_of_time();) {
        const auto trimmed = without_part(text(best_, event), part);
        if (!trimmed) break;
        Candidate smaller = best_;
        smaller.trimmed[event] = *trimmed;
        const bool adopted = adopt_after_repair(std::move(smaller), 0);
        dropped = dropped || adopted;
        if (!adopted) ++part;
      }
    }
    return dropped;
  }

  const Catalog& catalog_;
  const CheckOptions& options_;
  const Recording& recording_;
  Violation wanted_;
  bool settled_ = false;
  EventSet pinned_;
  std::chrono::time_point<Clock, std::chrono::duration<double>> deadline_;
  Candidate best_;
};

}  // namespace

Shrunk shrink(const Catalog& catalog, const CheckOptions& options, const std::vector<std::string>& paths,
              const std::string& name) {
  const Recording recording(catalog, options, paths);
  Report original = recording.report();
  if (!original.violation) {
    original.warnings.emplace_back("there is no violation to shrink, so nothing was written");
    return {std::move(original), {}};
  }
  CheckOptions quiet = options;
  quiet.progress = nullptr;
  quiet.read.merge_by.clear();
  Shrinker shrinker(catalog, quiet, recording, *original.violation);
  Shrunk shrunk{{}, shrinker.run()};
  const bool unfinished = shrinker.out_of_time();
  quiet.read.stop = nullptr;
  quiet.timeout.reset();
  shrunk.report = check_lines(catalog, quiet, shrunk.events, name);
  if (shrunk.report.violation && !shrunk.report.mapped_event && !options.mapping.empty()) {
    shrunk.report.mapped_event = {shrunk.events.at(shrunk.report.violation->origin.line - 1), 0};
  }
  shrunk.report.facts.push_back({"shrunk_from", "shrunk from the violation at",
                                 Value::text(recording.place(original.violation->origin.line - 1))});
  shrunk.report.facts.push_back({"events_before", "events before", Value::integer(original.events)});
  shrunk.report.facts.push_back({"events_after", "events after", Value::integer(shrunk.events.size())});
  if (unfinished)
    shrunk.report.warnings.emplace_back(
        "shrinking was stopped early; a longer --timeout may give a smaller trace");
  return shrunk;
}

}  // namespace lockstep
