#include "lockstep/internal/excerpt.hpp"

#include <map>
#include <set>

#include "lockstep/ingest/document.hpp"
#include "report/fields.hpp"

namespace lockstep {
namespace {

using Entry = Excerpt::Entry;
using Line = std::pair<std::uint64_t, std::uint64_t>;

Line line_of(Origin origin) { return {std::uint64_t{origin.file}, std::uint64_t{origin.line}}; }

/// Picks the steps of an excerpt as they go by.
class Selection {
 public:
  explicit Selection(const Report& report) {
    if (!report.violation) return;
    const Violation& violation = *report.violation;
    failing_ = violation.origin;
    cited_.insert(line_of(violation.origin));
    for (const Cause& cause : violation.related) {
      if (cited_.size() < most_cited) cited_.insert(line_of(cause.origin));
    }
    unseen_ = cited_;
  }

  /// Whether a step from here could be picked, and so is worth turning into text.
  [[nodiscard]] bool wants(Origin origin) const {
    if (!failing_.known() || trailing_ > 0) return true;
    const auto next = cited_.lower_bound(line_of(origin));
    return next != cited_.end() && next->first == origin.file &&
           next->second - origin.line <= lines_of_interest;
  }

  void add(Entry entry) {
    const Line line = line_of(entry.origin);
    if (!failing_.known() || (trailing_ > 0 && !cited_.contains(line))) {
      if (trailing_ > 0) --trailing_;
      return pick(entry);
    }
    if (cited_.contains(line) && ++steps_on_[line] <= most_on_a_line) {
      unseen_.erase(line);
      pick_lead_up(entry);
      pick(entry);
      if (entry.origin == failing_) trailing_ = steps_after;
    }
    recent_.push_back(std::move(entry));
    if (recent_.size() > steps_looked_back) recent_.pop_front();
  }

  [[nodiscard]] bool complete() const {
    return failing_.known() ? unseen_.empty() && trailing_ == 0 : picked_.size() >= steps_of_a_pass;
  }

  Excerpt excerpt() {
    Excerpt excerpt;
    for (auto& [number, entry] : picked_) excerpt.entries.push_back(std::move(entry));
    return excerpt;
  }

 private:
  static constexpr std::size_t most_cited = 80;
  static constexpr std::size_t most_on_a_line = 12;
  static constexpr std::size_t most_of_context = 160;
  static constexpr std::size_t steps_of_a_pass = 48;
  static constexpr std::size_t steps_before = 5;
  static constexpr std::size_t steps_after = 1;
  static constexpr std::size_t steps_of_own_txn = 6;
  static constexpr std::size_t steps_looked_back = 300;
  static constexpr std::uint64_t lines_of_interest = 2000;

  void pick(const Entry& entry) { picked_.emplace(entry.number, entry); }

  static std::string txn_named_in(const Entry& entry) {
    return field_text(first_field(Document::parse(entry.step).json(), {"txn"}));
  }

  /// The steps just before the failing one, and the earlier steps of a cited step's transaction.
  void pick_lead_up(const Entry& cited) {
    if (steps_on_[line_of(cited.origin)] > 1) return;
    const std::string txn = txn_named_in(cited);
    std::size_t any = cited.origin == failing_ ? steps_before : 0;
    std::size_t own = txn.empty() || picked_.size() > most_of_context ? 0 : steps_of_own_txn;
    for (auto earlier = recent_.rbegin(); earlier != recent_.rend() && any + own > 0; ++earlier) {
      const bool is_own = own > 0 && txn_named_in(*earlier) == txn;
      if (any > 0 || is_own) pick(*earlier);
      if (any > 0) --any;
      if (is_own) --own;
    }
  }

  Origin failing_;
  std::set<Line> cited_;
  std::set<Line> unseen_;
  std::map<Line, std::size_t> steps_on_;
  std::size_t trailing_ = 0;
  std::deque<Entry> recent_;
  std::map<std::uint64_t, Entry> picked_;
};

/// Reads a trace again and shows each step, with the event that was in hand, until `done`.
class Rereading : StepSink {
 public:
  using Visit = std::function<void(const Step&, const Event*)>;

  Rereading(const Catalog& catalog, const CheckOptions& options, const Report& report, Visit visit)
      : options_(options), visit_(std::move(visit)) {
    if (!options.mapping.empty())
      mapping_ = catalog.mapping(options.mapping).make(catalog.model(report.model).schema);
  }

  void run(const std::vector<std::string>& paths, const std::function<bool(const Event&)>& done) {
    const std::unique_ptr<EventSource> source = open_trace(paths, options_.read);
    for (auto events = source->next(); !events.empty(); events = source->next()) {
      for (const Event& event : events) {
        if (done(event)) return;
        event_ = &event;
        mapping_ ? mapping_->map(event, *this) : visit_({event.json, origin_of(event)}, nullptr);
      }
    }
    event_ = nullptr;
    if (mapping_) mapping_->finish(*this);
  }

 private:
  void take(const Step& step) override {
    visit_(step, event_ != nullptr && origin_of(*event_) == step.origin ? event_ : nullptr);
  }

  const CheckOptions& options_;
  Visit visit_;
  std::unique_ptr<Mapping> mapping_;
  const Event* event_ = nullptr;
};

/// The report already tells of whatever stops a second reading, so what was gathered until then will do.
void until_it_stops(const std::function<void()>& reading) {
  try {
    reading();
  } catch (const std::runtime_error&) {
  } catch (const Refusal&) {
  }
}

}  // namespace

Excerpt excerpt_of_files(const Catalog& catalog, const CheckOptions& options,
                         const std::vector<std::string>& paths, const Report& report) {
  Selection selection(report);
  std::uint64_t count = 0;
  const auto visit = [&](const Step& step, const Event* event) {
    const std::uint64_t number = count++;
    if (!selection.wants(step.origin) || selection.complete()) return;
    selection.add({step.origin, number, to_string(step.json), event == nullptr ? "" : to_string(event->json),
                   step.rule_line});
  };
  until_it_stops([&] {
    Rereading(catalog, options, report, visit).run(paths, [&](const Event&) { return selection.complete(); });
  });
  return selection.excerpt();
}

Excerpt excerpt_of_lines(const std::vector<std::string>& lines, const Report& report) {
  Selection selection(report);
  for (std::uint64_t number = 0; number < lines.size() && !selection.complete(); ++number) {
    selection.add({{number + 1, 0}, number, lines[number], "", 0});
  }
  return selection.excerpt();
}

void RecentSteps::add(const Step& step) {
  constexpr std::size_t most_bytes = 16 << 20;
  entries_.push_back({step.origin, count_++, to_string(step.json), "", step.rule_line});
  bytes_ += entries_.back().step.size();
  for (; bytes_ > most_bytes && entries_.size() > 1; entries_.pop_front())
    bytes_ -= entries_.front().step.size();
}

Excerpt RecentSteps::excerpt(const Report& report) const {
  Selection selection(report);
  for (const Entry& entry : entries_) {
    if (selection.wants(entry.origin) && !selection.complete()) selection.add(entry);
  }
  return selection.excerpt();
}

}  // namespace lockstep
