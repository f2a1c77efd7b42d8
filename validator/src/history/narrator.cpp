#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "failure.hpp"

namespace lockstep::history {
namespace {

constexpr std::array<const char*, 8> edge_kinds{
    "SO", "WR", "WW", "RW", "view", "ReturnBefore", "InReturnBefore", "CommitBefore"};
constexpr std::array<const char*, 3> outcome_events{"commit", "abort", "unknown"};
constexpr Index most_operations_shown = 6;

}  // namespace

std::string Narrator::access(const Access& access) const {
  return key(access.key) + " = " + describe(history_.value(access.key, access.value));
}

std::string Narrator::version(Index k, Index version) const {
  if (!history_.is_list(k)) return key(k) + " = " + describe(value(k, version));
  if (!is_write(version)) return key(k) + " = []";
  return key(k) + " = [..., " + describe(history_.tokens.value(history_.writes[version].value)) + "]";
}

Value Narrator::value(Index key, Index version) const {
  if (!history_.is_list(key)) {
    return history_.value(key, is_write(version) ? history_.writes[version].value : history_.initial);
  }
  std::vector<Value> items;
  for (Index write = version; is_write(write); write = execution_.before[write]) {
    const Index txn = execution_.writer(write);
    const Access* append = std::partition_point(history_.appends.begin(), history_.appends.end(),
                                                [&](const Access& other) { return other.txn <= txn; });
    while (append != history_.appends.begin() && (--append)->txn == txn) {
      if (append->key == key) items.push_back(history_.tokens.value(append->value));
    }
  }
  std::reverse(items.begin(), items.end());
  return Value::list(items);
}

std::string Narrator::why(const Edge& edge) const {
  const std::string from = name(edge.from);
  const std::string to = name(edge.to);
  const Transaction& first = history_.txns[edge.from];
  const Transaction& second = history_.txns[edge.to];
  switch (edge.kind) {
    case Edge::Kind::so:
      return fmt::format("client {} ran {} before {}{}", client(edge.to), from, to,
                         edge.key == none ? "" : ", and they share " + key(edge.key));
    case Edge::Kind::wr:
      return fmt::format("{} read {}, which {} wrote", to, version(edge.key, edge.earlier), from);
    case Edge::Kind::ww:
      return fmt::format("{} wrote {} before {} wrote {}", from, version(edge.key, edge.earlier), to,
                         version(edge.key, edge.later));
    case Edge::Kind::rw:
      return fmt::format("{} read {}, older than {}'s {}", from, version(edge.key, edge.earlier), to,
                         version(edge.key, edge.later));
    case Edge::Kind::view:
      if (execution_.views == Views::given || !second.has_read_ts)
        return fmt::format("{} has {} in its view", to, from);
      if (first.commit_ts > second.read_ts)
        return fmt::format("{} sees {}, as its client had to keep it", to, from);
      return fmt::format("{} sees {}, as its read_ts {} is at or above commit_ts {}", to, from,
                         describe(second.read_ts), describe(first.commit_ts));
    case Edge::Kind::return_before:
      return fmt::format("{} ended at {}, before {} started at {}", from, first.end, to, second.start);
    case Edge::Kind::in_return_before:
      return fmt::format("{} started at {}, before {} ended at {}", from, first.start, to, second.end);
    case Edge::Kind::commit_before:
      return fmt::format("{} ended at {}, before {} ended at {}", from, first.end, to, second.end);
  }
  return {};
}

std::string Narrator::step(Index t) const {
  const Transaction& txn = history_.txns[t];
  std::string rest;
  Index count = 0;
  const auto add = [&](std::string_view letter, const Access& operation) {
    if (++count <= most_operations_shown)
      rest += fmt::format("{}{} {}", count == 1 ? "" : ", ", letter, access(operation));
  };
  for (const Index read : Range{txn.reads.first, txn.rereads_end}) add("r", history_.reads[read]);
  for (const Index write : txn.writes)
    add(history_.is_list(history_.writes[write].key) ? "append" : "w", history_.writes[write]);
  if (count > most_operations_shown) rest += fmt::format(" and {} more", count - most_operations_shown);
  const auto field = [&](std::string_view label, const std::string& text) {
    rest += fmt::format("{}{} {}", rest.empty() ? "" : "  ", label, text);
  };
  if (txn.client != none) field("client", client(t));
  if (txn.has_read_ts) field("read_ts", describe(txn.read_ts));
  if (txn.has_commit_ts) field("commit_ts", describe(txn.commit_ts));
  return fmt::format("{}\t{}\t{}", outcome_events[static_cast<std::size_t>(txn.outcome)], name(t), rest);
}

Failure Narrator::fail(Index txn, std::string_view clause, std::string message, std::string anomaly) const {
  Failure failure{.txn = txn, .position = std::min(execution_.position[txn], execution_.size())};
  Violation& violation = failure.violation;
  violation.origin = history_.txns[txn].origin;
  violation.clause = clause;
  violation.message = std::move(message);
  violation.anomaly = std::move(anomaly);
  violation.step = step(txn);
  std::optional<bool> holds = true;
  for (Schema::Clause& other : clauses_of(execution_.model)) {
    const bool failed = other.name == clause;
    violation.clauses.push_back({std::move(other.name), std::move(other.rule), failed ? false : holds});
    if (failed) holds.reset();
  }
  return failure;
}

void Narrator::cite(Failure& failure, Index txn, std::string role) const {
  if (txn == failure.txn) return;
  Cause cause{history_.txns[txn].origin, step(txn), std::move(role)};
  std::vector<Cause>& related = failure.violation.related;
  // A chain cites its transactions in turn, so a repeat is of the last one or of one cited before the chain.
  const auto same = [&](const Cause& other) {
    return other.origin == cause.origin && other.step == cause.step;
  };
  const auto early = related.begin() + static_cast<std::ptrdiff_t>(std::min<std::size_t>(related.size(), 64));
  if (std::any_of(related.begin(), early, same) || (!related.empty() && same(related.back()))) return;
  related.push_back(std::move(cause));
}

void Narrator::add_edges(Failure& failure, const std::vector<Edge>& edges) const {
  for (const Edge& edge : edges) {
    const std::string reason = why(edge);
    failure.edges.push_back(edge);
    failure.violation.cycle.push_back(
        {std::string(history_.names[edge.from].text()), std::string(history_.names[edge.to].text()),
         history_.txns[edge.from].origin, history_.txns[edge.to].origin,
         edge_kinds[static_cast<std::size_t>(edge.kind)],
         edge.key == none ? "" : std::string(history_.keys[edge.key].name.text()), reason});
    cite(failure, edge.from, reason);
    if (edge.kind == Edge::Kind::ww || edge.kind == Edge::Kind::rw)
      hint_at_line_order(failure, edge.earlier, edge.later);
  }
  for (const Edge& edge : edges.size() <= 64 ? edges : std::vector<Edge>()) cite(failure, edge.to, why(edge));
}

void Narrator::hint_at_line_order(Failure& failure, Index earlier, Index later) const {
  if (!is_write(earlier) || !is_write(later) || history_.has_commit_ts || !failure.violation.hint.empty())
    return;
  const Index k = history_.writes[later].key;
  const Index s = execution_.writer(earlier);
  const Index t = execution_.writer(later);
  if (execution_.problem.conditions.guess_order || history_.txns[t].line_is_guess ||
      execution_.same_client(s, t))
    return;
  const auto read_by = [&](Index txn) {
    const Index read = history_.find_read(txn, k);
    return read == none ? none : execution_.source[read];
  };
  const bool lost_either_way =
      failure.violation.anomaly == "lost update" && read_by(t) != none && read_by(t) == read_by(s);
  if (read_by(t) == earlier || lost_either_way) return;
  if (history_.is_list(k)) {
    const Indices& listed = execution_.problem.lists.listed(k);
    if (std::find(listed.begin(), listed.end(), earlier) != listed.end()) return;
  }
  failure.violation.hint = fmt::format(
      "only the order of lines puts {}'s version of {} before {}'s; if lines are not in the order of "
      "commits, "
      "give \"commit_ts\" or --set version_order=guess",
      name(s), key(k), name(t));
}

void Narrator::add_read(Failure& failure, Index r, Index returned, Index due) const {
  const Access& read = history_.reads[r];
  Violation& violation = failure.violation;
  violation.actual = history_.value(read.key, read.value);
  violation.expected = value(read.key, due);
  if (is_write(due))
    cite(failure, execution_.writer(due), "wrote " + version(read.key, due) + ", which had to be seen");
  if (is_write(returned)) cite(failure, execution_.writer(returned), "wrote the version that was read");

  const Transaction& reader = history_.txns[read.txn];
  KeyHistory timeline{std::string(history_.keys[read.key].name.text()),
                      std::string(history_.names[read.txn].text())};
  if (execution_.views == Views::timed && reader.has_read_ts) timeline.read_ts = reader.read_ts;
  const auto is_central = [&](Index version) {
    return version != none && (version == returned || version == due);
  };
  for (Index version = initial_version, earlier = none; version != none;) {
    const Index later = is_write(version) ? execution_.after[version] : execution_.first[read.key];
    if (is_central(version) || is_central(earlier) || is_central(later)) {
      KeyHistory::Version entry{
          .writer = "initial", .value = value(read.key, version), .visible = version == due};
      if (is_write(version)) {
        const Transaction& writer = history_.txns[execution_.writer(version)];
        entry.writer = history_.names[execution_.writer(version)].text();
        entry.origin = writer.origin;
        if (writer.has_commit_ts) entry.ts = writer.commit_ts;
      }
      timeline.versions.push_back(std::move(entry));
    }
    earlier = std::exchange(version, later);
  }
  violation.key_history = std::move(timeline);
}

}  // namespace lockstep::history
