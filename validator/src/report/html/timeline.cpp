#include <fmt/format.h>

#include <map>

#include "lockstep/ingest/document.hpp"
#include "report/fields.hpp"
#include "report/html/parts.hpp"
#include "report/markup.hpp"
#include "report/wording.hpp"

namespace lockstep::html {
namespace {

constexpr std::size_t most_marks = 300;

/// One step on the timeline.
struct Mark {
  enum Kind { context, cause, failing };
  Excerpt::Entry entry;
  std::string action;
  std::string txn;
  std::string client;
  std::string label;
  std::string arguments;
  std::string role;
  std::uint64_t call = 0;
  Kind kind = context;
};

Mark mark_of(const Excerpt::Entry& entry) {
  const Document document = Document::parse(entry.step);
  const Json& step = document.json();
  Mark mark{entry, field_text(first_field(step, {"event"})), field_text(first_field(step, {"txn"})),
            field_text(first_field(step, {"client"}))};
  const Json* call = first_field(step, {"call"});
  if (call != nullptr && call->kind() == Json::Kind::integer) mark.call = call->as_unsigned();
  // A user's own model: the first text after the event's name is most likely its actor.
  for (const Member& member : step.members()) {
    if (!mark.txn.empty() || !mark.client.empty()) break;
    if (member.value.is_string() && member.value.text() != mark.action) mark.txn = member.value.text();
  }
  return mark;
}

/// Highlights the mark for a cited step. One that the excerpt lacks is drawn from its description.
void highlight(std::vector<Mark>& marks, const Cause& cited, Mark::Kind kind) {
  const auto [action, actor, rest] = step_parts(cited.step);
  std::vector<Mark*> on_line;
  for (Mark& mark : marks) {
    if (mark.entry.origin == cited.origin) on_line.push_back(&mark);
  }
  const auto fits = [&, &action = action, &actor = actor](const Mark* mark) {
    const bool same_step = detail::equal_ignoring_case(mark->action, action) && mark->txn == actor;
    const Document document = Document::parse(mark->entry.step.empty() ? "{}" : mark->entry.step);
    return same_step && mark->kind == Mark::context &&
           cited.step.find(field_text(first_field(document.json(), {"key"}))) != std::string::npos;
  };
  const auto fitting = std::find_if(on_line.begin(), on_line.end(), fits);
  Mark* mark = on_line.size() == 1 ? on_line.front() : fitting == on_line.end() ? nullptr : *fitting;
  if (mark == nullptr) {
    const auto later = std::find_if(marks.begin(), marks.end(), [&](const Mark& other) {
      return other.entry.origin.file == cited.origin.file && other.entry.origin.line > cited.origin.line;
    });
    mark = &*marks.insert(later, {{cited.origin, UINT64_MAX - 1}, action, actor});
  }
  if (kind <= mark->kind) return;
  mark->kind = kind;
  mark->role = cited.role;
  mark->label = mark->client.empty() || mark->txn.empty() ? action : action + ' ' + mark->txn;
  mark->arguments = rest;
}

std::vector<Mark> marks_of(const Report& report, const Excerpt& excerpt) {
  std::vector<Mark> marks;
  for (const Excerpt::Entry& entry : excerpt.entries) {
    const bool failing = report.violation && entry.origin == report.violation->origin;
    if (marks.size() < most_marks / 2 + most_marks / 4 || failing) marks.push_back(mark_of(entry));
  }
  if (const auto& violation = report.violation) {
    highlight(marks, {violation->origin, violation->step, "the model refuses this step"}, Mark::failing);
    const std::size_t shown = std::min(violation->related.size(), most_marks / 4);
    for (std::size_t i = 0; i < shown; ++i) {
      const Cause& cause = violation->related[i];
      highlight(marks, cause, Mark::cause);
    }
  }
  if (std::all_of(marks.begin(), marks.end(), [](const Mark& mark) { return mark.call > 0; })) {
    std::stable_sort(marks.begin(), marks.end(),
                     [](const Mark& a, const Mark& b) { return a.call < b.call; });
  }
  return marks;
}

/// A step with no client is in the lane of its transaction's client, else in its transaction's own.
std::string lane_of(const Mark& mark, const std::vector<Mark>& marks) {
  if (!mark.client.empty()) return "client " + mark.client;
  if (mark.txn.empty()) return "(store)";
  for (const Mark& other : marks) {
    if (other.txn == mark.txn && !other.client.empty()) return "client " + other.client;
  }
  return mark.txn;
}

std::string chip(const Mark& mark, bool roomy, const std::string& id, std::size_t row, std::size_t column) {
  constexpr std::array<const char*, 3> classes{"chip", "chip cause", "chip failing"};
  const bool in_full = roomy || mark.kind != Mark::context;
  const std::string label = !mark.label.empty() ? mark.label
                            : in_full           ? mark.action
                                                : mark.action.substr(0, 1);
  return fmt::format(R"(<label class="{}" for="{}" title="{}" style="grid-area:{}/{}">{}</label>)",
                     classes.at(mark.kind), id, escaped(mark.action, label_bytes), row, column,
                     escaped(label, label_bytes) +
                         (mark.arguments.empty() ? "" : "<br>" + escaped(mark.arguments, label_bytes / 2)));
}

std::string detail_panel(const Report& report, const Mark& mark, const std::string& id) {
  const Excerpt::Entry& entry = mark.entry;
  std::string html = fmt::format(R"(<div id="{}-detail"><b>{}</b> <span class="soft">{}</span>)", id,
                                 escaped(report.place(entry.origin), sentence_bytes / 2),
                                 escaped(mark.role, sentence_bytes / 2));
  std::string event = entry.event;
  if (event.empty() && mark.kind == Mark::failing && report.mapped_event) event = report.mapped_event->event;
  if (!event.empty()) {
    const std::string rule =
        entry.rule_line == 0 ? "" : fmt::format(", by the rule at line {}", entry.rule_line);
    html += fmt::format(R"(<pre>{}</pre><p class="soft">became the step{}</p>)", escaped(event, event_bytes),
                        rule);
  }
  return html + fmt::format("<pre>{}</pre></div>",
                            escaped(entry.step.empty() ? mark.label + ' ' + mark.arguments : entry.step,
                                    event_bytes));
}

struct Lane {
  std::size_t row;
  std::size_t first_column;
  std::size_t last_column;
};

}  // namespace

// Selecting needs no script: each step has a radio button, and rules that show its panel while it is checked.
std::string timeline(const Report& report, const Excerpt& excerpt, const std::string& id) {
  const std::vector<Mark> marks = marks_of(report, excerpt);
  if (marks.empty()) return "";
  std::map<std::string, Lane> lanes;
  std::string buttons;
  std::string rules;
  std::string grid;
  std::string panels;
  std::size_t column = 2;
  for (std::size_t i = 0; i < marks.size(); ++i, ++column) {
    const Mark& mark = marks[i];
    if (i > 0 && mark.call == 0 && mark.entry.number != marks[i - 1].entry.number + 1) {
      grid += fmt::format(R"(<span class="tick" title="steps left out" style="grid-area:1/{}">⋯</span>)",
                          column++);
    }
    Lane& lane =
        lanes.try_emplace(lane_of(mark, marks), Lane{lanes.size() + 2, column, column}).first->second;
    lane.last_column = column;
    const std::string step_id = fmt::format("{}-{}", id, i);
    const bool selected = report.violation ? mark.kind == Mark::failing : i == 0;
    buttons += fmt::format(R"(<input class="pick" type="radio" name="{}" id="{}"{}>)", id, step_id,
                           selected ? " checked" : "");
    rules += fmt::format(
        "#{0}:checked~* #{0}-detail{{display:block}}#{0}:checked~* [for={0}]{{outline:2px solid "
        "var(--pick);outline-offset:1px}}",
        step_id);
    if (mark.kind != Mark::context || marks.size() <= 12 || (!report.violation && i % 5 == 0)) {
      grid += fmt::format(R"(<span class="tick" style="grid-area:1/{}">{}</span>)", column,
                          std::uint64_t{mark.entry.origin.line});
    }
    grid += chip(mark, marks.size() <= 12, step_id, lane.row, column) + '\n';
    panels += detail_panel(report, mark, step_id) + '\n';
  }
  grid += R"(<span class="lane tick" style="grid-area:1/1">line</span>)";
  for (const auto& [name, lane] : lanes) {
    grid += fmt::format(
        R"(<span class="lane" style="grid-area:{0}/1">{1}</span><i class="span" style="grid-area:{0}/{2}/auto/{3}"></i>)",
        lane.row, escaped(name, label_bytes), lane.first_column, lane.last_column + 1);
  }
  return fmt::format(
      R"(<h2>Timeline: {} of the steps; select one to see its event</h2><section><style>{}</style>{})"
      R"(<div class="timeline{}"><div class="lanes">{}</div></div><div class="details">{}</div></section>)",
      marks.size(), rules, buttons, report.violation ? "" : " from-start", grid, panels);
}

}  // namespace lockstep::html
