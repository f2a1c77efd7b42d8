#include "search/dead_ends.hpp"

#include <fmt/format.h>

#include "lockstep/model/spelling.hpp"
#include "report/wording.hpp"

namespace lockstep::search {
namespace {

constexpr std::size_t most_orders_shown = 8;
constexpr std::size_t most_orders_tried = 64;
constexpr std::size_t most_calls_cited = 64;

std::vector<Calls::Index> overlapping(const Calls& calls, Calls::Index at) {
  std::vector<Calls::Index> found;
  for (Calls::Index other = calls.first(); other < calls.end() && calls[other].start <= calls[at].deadline;
       ++other) {
    if (other != at && calls[other].deadline >= calls[at].start) found.push_back(other);
  }
  return found;
}

std::string lines_of(const Report& report, const std::vector<Origin>& origins) {
  constexpr std::size_t most_listed = 8;
  if (origins.empty()) return "none";
  std::vector<std::string> places;
  for (std::size_t i = origins.size() - std::min(origins.size(), most_listed); i < origins.size(); ++i) {
    places.push_back(report.files.size() > 1 ? report.place(origins[i]) : std::to_string(origins[i].line));
  }
  const std::string more =
      origins.size() > most_listed ? fmt::format(" and {} earlier", origins.size() - most_listed) : "";
  return fmt::format("{}{}", fmt::join(places, ", "), more);
}

}  // namespace

void DeadEnds::add(const Calls& calls, const Window& window, StepPool& pool, bool is_final) {
  if (!is_final && orders_.size() + 1 >= most_orders_shown) return;
  if (is_final) ++tried_;
  const Call& stuck = calls[window.first()];
  const Call& head = calls[window.head_of(window.first())];
  Order order{{}, pool.explain(head.step, head.origin), is_final};
  if (&head != &stuck) {
    Violation& reason = order.reason;
    reason.related.push_back({head.origin, reason.step, "was called first, and cannot be placed"});
    reason.message = "an earlier call of its transaction must come first, but " + reason.message;
    reason.origin = stuck.origin;
    reason.step = pool.describe(stuck.step);
  }
  for (const Calls::Index other : overlapping(calls, window.first())) {
    overlapped_ = true;
    if (other < window.admitted() && !window.holds(other)) order.before.push_back(calls[other].origin);
  }
  const auto same = [&](const Order& known) { return known.reason.message == order.reason.message; };
  const auto known = std::find_if(orders_.begin(), orders_.end(), same);
  if (known == orders_.end()) return orders_.push_back(std::move(order));
  known->is_final = known->is_final || is_final;
}

bool DeadEnds::has_enough() const {
  return orders_.size() == most_orders_shown || tried_ == most_orders_tried;
}

Violation DeadEnds::violation(const Calls& calls, Calls::Index stuck, const StepPool& pool) const {
  // An order that tried all it could says the most, above all if the caller kept the contract in it.
  const auto weight = [](const Order& order) {
    return std::pair(order.is_final, order.reason.blame == Blame::engine);
  };
  const auto says_less = [&](const Order& a, const Order& b) { return weight(a) < weight(b); };
  Violation violation = std::max_element(orders_.begin(), orders_.end(), says_less)->reason;
  std::vector<Calls::Index> others = overlapping(calls, stuck);
  if (others.empty() || violation.blame == Blame::input) return violation;
  violation.message +=
      fmt::format(", and no order of the {} that {} it helps", detail::counted(others.size(), "call"),
                  others.size() == 1 ? "overlaps" : "overlap");
  others.resize(std::min(others.size(), most_calls_cited));
  for (const Calls::Index other : others) {
    const Call& call = calls[other];
    const std::string step = pool.describe(call.step);
    const std::string role = call.returned() ? "overlaps it" : "never returned";
    const auto cited = std::find_if(violation.related.begin(), violation.related.end(),
                                    [&](const Cause& cause) { return cause.origin == call.origin; });
    if (cited == violation.related.end()) {
      violation.related.push_back({call.origin, step, role, true});
    } else {
      cited->role += "; " + role;
    }
  }
  return violation;
}

void DeadEnds::summarize(Report& report) const {
  if (!overlapped_) return;
  Table table{"orders",
              "why each order fails; the other overlapping calls cannot help",
              {"after", "clause", "reason"},
              {}};
  for (const Order& order : orders_) {
    table.rows.push_back({Value::text(lines_of(report, order.before)), Value::text(order.reason.clause),
                          Value::text(order.reason.message)});
  }
  report.tables.push_back(std::move(table));
}

std::string describe_stretch(const Calls& calls, Calls::Index at) {
  const std::vector<Calls::Index> others = overlapping(calls, at);
  const std::uint64_t from =
      others.empty() ? calls[at].start : std::min(calls[at].start, calls[others.front()].start);
  return fmt::format("among {} that overlap here, from time {} to {}",
                     detail::counted(others.size() + 1, "call"), from, calls[at].deadline);
}

}  // namespace lockstep::search
