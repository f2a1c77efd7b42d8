#include <fmt/core.h>

#include "checks.hpp"

// Explains the reads that return no version, or not that of their snapshot.

namespace lockstep::history {
namespace {

/// The version that a read must return, with timed views.
Index version_in_snapshot(const Execution& execution, const Access& read) {
  Index due = initial_version;
  for (Index write = execution.first[read.key]; write != none; write = execution.after[write]) {
    if (execution.sees(read.txn, execution.writer(write))) due = write;
  }
  return due;
}

/// Who wrote the value that a read returned.
struct Authors {
  Index replayed = none;   ///< a version; of several, the last that is older than the reader, else the first
  Index own = none;        ///< the rest are transactions
  Index uncounted = none;  ///< of unknown outcome
  Index aborted = none;
  Index overwritten = none;
};

Authors find_authors(const Execution& execution, const Access& read) {
  const History& history = execution.history;
  Authors authors;
  Token value = read.value;
  if (history.is_list(read.key)) {
    const std::span<const Token> list = history.elements(read.key, read.value);
    if (execution.problem.lists.version_of(read) == initial_version) authors.replayed = initial_version;
    if (list.empty()) return authors;
    value = list.back();
  } else if (value == history.initial) {
    authors.replayed = initial_version;
  }
  for (const Index w : below(history.writes.size())) {
    const Access& write = history.writes[w];
    if (write.key != read.key || write.value != value) continue;
    if (write.txn == read.txn) {
      authors.own = write.txn;
    } else if (history.txns[write.txn].outcome == Outcome::unknown && execution.position[write.txn] == none) {
      authors.uncounted = write.txn;
    } else if (authors.replayed == none || execution.position[write.txn] < execution.position[read.txn]) {
      authors.replayed = w;
    }
  }
  for (const Access& write : history.discarded) {
    if (write.key != read.key || write.value != value) continue;
    if (write.txn == read.txn) authors.own = write.txn;
    (history.txns[write.txn].outcome == Outcome::aborted ? authors.aborted : authors.overwritten) = write.txn;
  }
  return authors;
}

Failure explain_wrong_version(const Execution& execution, Index r, Index returned, Index due) {
  const Narrator narrator(execution);
  const Access& read = execution.history.reads[r];
  std::string anomaly;
  if (returned != due)
    anomaly = is_write(due) && execution.precedes(returned, due) ? "stale read" : "read beyond the snapshot";
  const bool is_kept =
      is_write(due) && execution.txn(execution.writer(due)).commit_ts > execution.txn(read.txn).read_ts;
  const std::string whose = is_write(due) ? narrator.name(execution.writer(due)) + "'s" : "the initial";
  Failure failure = narrator.fail(
      read.txn, clause::read_value,
      fmt::format("{} read {}, but at read_ts {} must see {} {} = {}{}", narrator.name(read.txn),
                  narrator.access(read), describe(execution.txn(read.txn).read_ts), whose,
                  narrator.key(read.key), describe(narrator.value(read.key, due)),
                  is_kept ? ", which its client had to keep" : ""),
      anomaly);
  if (anomaly == "stale read") {
    narrator.add_edges(failure, {{Edge::Kind::view, execution.writer(due), read.txn},
                                 {Edge::Kind::rw, read.txn, execution.writer(due), read.key, returned, due}});
  }
  return failure;
}

Failure explain_uncommitted_value(const Execution& execution, const Access& read, const Authors& authors) {
  const Narrator narrator(execution);
  const auto fail = [&](const std::string& cause, std::string anomaly) {
    Failure failure =
        narrator.fail(read.txn, clause::read_committed,
                      fmt::format("{} read {}, {}", narrator.name(read.txn), narrator.access(read), cause),
                      std::move(anomaly));
    failure.violation.actual = execution.history.value(read.key, read.value);
    return failure;
  };
  if (authors.aborted != none) {
    Failure failure =
        fail("which only " + narrator.name(authors.aborted) + " wrote, and that aborted", "aborted read");
    narrator.cite(failure, authors.aborted, "wrote the value, and aborted");
    return failure;
  }
  if (authors.own != none) return fail("which it wrote itself only afterwards", "future read");
  if (authors.overwritten != none) {
    Failure failure =
        fail("which " + narrator.name(authors.overwritten) + " wrote, but not as its last write of the key",
             "intermediate read");
    narrator.cite(failure, authors.overwritten, "wrote the value, and then another");
    return failure;
  }
  if (authors.uncounted != none)
    return fail("which no transaction that is known to have committed wrote", "");
  if (execution.history.is_list(read.key))
    return fail("which is no list, though the key is one", "garbage read");
  Failure failure = fail("which no transaction wrote", "garbage read");
  failure.violation.hint = "if keys hold that value at first, say so with --initial-value " +
                           describe(execution.history.value(read.key, read.value));
  return failure;
}

}  // namespace

Failure explain_missing_version(const Execution& execution, Index r) {
  const Access& read = execution.history.reads[r];
  const Authors authors = find_authors(execution, read);
  if (execution.views != Views::timed) return explain_uncommitted_value(execution, read, authors);
  const Narrator narrator(execution);
  const Index due = version_in_snapshot(execution, read);
  Failure failure = authors.replayed == none ? explain_uncommitted_value(execution, read, authors)
                                             : explain_wrong_version(execution, r, authors.replayed, due);
  narrator.add_read(failure, r, authors.replayed, due);
  if (authors.uncounted != none) {
    failure.doubt = narrator.name(authors.uncounted) +
                    ", whose outcome is unknown, wrote that value too; log its outcome";
  }
  return failure;
}

Failure explain_flawed_list(const Execution& execution, const Lists::FlawedRead& flawed) {
  using Kind = Lists::Flaw::Kind;
  const Narrator narrator(execution);
  const History& history = execution.history;
  const auto& [read, flaw] = flawed;
  const std::string element = describe(history.tokens.value(history.elements(read.key, read.value)[flaw.at]));
  const std::string other = flaw.other == none ? "" : narrator.name(flaw.other);
  const auto fail = [&, &read = read, &flaw = flaw](const std::string& cause, std::string anomaly,
                                                    std::string role) {
    Failure failure =
        narrator.fail(read.txn, clause::list_prefix,
                      fmt::format("{} read {}, {}", narrator.name(read.txn), narrator.access(read), cause),
                      std::move(anomaly));
    failure.violation.actual = history.value(read.key, read.value);
    if (flaw.other != none) narrator.cite(failure, flaw.other, std::move(role));
    return failure;
  };
  switch (flaw.kind) {
    case Kind::diverges:
      return fail(fmt::format("with {} as element {}, where {} read {}", element, flaw.at + 1, other,
                              describe(history.tokens.value(history.keys[read.key].longest_list[flaw.at]))),
                  "incompatible order", "read the list in another order");
    case Kind::twice:
      return fail("which holds " + element + " twice", "duplicate element", "appended it once");
    case Kind::never_appended:
      return fail("but no transaction appended " + element, "garbage read", "");
    case Kind::aborted:
      return fail(fmt::format("but {}, which appended {}, aborted", other, element), "aborted read",
                  "appended the element, and aborted");
    case Kind::interleaved:
      break;
  }
  return fail(
      fmt::format("in which the appends of {} are not side by side in its order, at {}", other, element),
      "interleaved appends", "appended several elements");
}

}  // namespace lockstep::history
