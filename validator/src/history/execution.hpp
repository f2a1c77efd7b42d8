#pragma once

#include <utility>
#include <vector>

#include "graph.hpp"
#include "model.hpp"
#include "problem.hpp"

namespace lockstep::history {

/// One way to settle what a history leaves open.
struct Assumptions {
  std::vector<std::pair<Index, Index>> sources;  ///< a read, and the version that it returned
  std::vector<std::pair<Index, Index>> orders;   ///< two transactions, in the order that they committed
  /// Assume nothing else: leave out the other ambiguous reads, and use only the known order of versions.
  /// Whatever fails then fails under every choice.
  bool only_certain = false;
};

/// A dependency between two transactions.
struct Edge {
  enum class Kind : std::uint8_t { so, wr, ww, rw, view, return_before, in_return_before, commit_before };
  Kind kind;
  Index from;
  Index to;
  Index key = none;
  Index earlier = none;  ///< the version that was read, or for WW the one that `from` wrote
  Index later = none;    ///< for WW and RW, the version that `to` wrote
};

enum class Views : std::uint8_t { inferred, given, timed };

/// The committed transactions of a history in replay order, with the order of each key's versions and the
/// version that each read returned. It says nothing yet about whether the model allows them.
struct Execution {
  Execution(const Problem& problem, const Model& model, const Assumptions& assumptions);

  const Problem& problem;
  const History& history;
  const Model& model;
  Views views = Views::inferred;
  bool timed_order = false;
  bool is_assumed = false;  ///< it is one of many that a search tries

  Indices order;     ///< by position: the transaction
  Indices position;  ///< by transaction; `none` unless it is replayed
  Indices previous;  ///< by transaction: its client's previous one, or `none`
  Indices source;    ///< by read: a version, `missing_version`, or `none` if it is left out
  Indices before;    ///< by write: the key's previous version
  Indices after;     ///< by write: the key's next version, or `none`
  Indices first;     ///< by key: its first version after the initial one, or `none`
  /// By transaction, with timed views: it sees every writer at a position below this one, the least such.
  Indices horizon;
  std::vector<Edge> deadlock;  ///< transactions that wait for each other, and so are not replayed
  bool contradictory = false;  ///< they wait only because of the assumed orders

  bool guessed = false;     ///< the order of some versions is a guess
  bool chosen = false;      ///< some read's source is one of several, and not assumed
  bool relaxed = false;     ///< something is left out, so the order of replay may not be the true one
  bool known_only = false;  ///< versions are ordered by `known`, not by position
  Graph known;              ///< where `guessed`: into each write, the writes that it is known to follow
  std::vector<bool> firm;   ///< where `guessed`, by write: it is ordered against all other firm ones

  [[nodiscard]] Index size() const { return static_cast<Index>(order.size()); }
  [[nodiscard]] const Transaction& txn(Index t) const { return history.txns[t]; }
  [[nodiscard]] Index client(Index t) const { return model.sessions ? txn(t).client : none; }
  [[nodiscard]] bool same_client(Index s, Index t) const {
    return client(s) != none && client(s) == client(t);
  }
  [[nodiscard]] bool is_update(Index t) const { return !txn(t).writes.empty(); }
  /// The reads that must return a version of the store.
  [[nodiscard]] Range reads(Index t) const {
    return model.family == Model::Family::read_committed ? Range{txn(t).reads.first, txn(t).rereads_end}
                                                         : txn(t).reads;
  }
  [[nodiscard]] Index writer(Index write) const { return history.writes[write].txn; }
  [[nodiscard]] Index position_of_write(Index write) const { return position[writer(write)]; }
  /// The version after the one that a read returned, or `none`.
  [[nodiscard]] Index overwrite(Index read) const {
    if (source[read] == initial_version) return first[history.reads[read].key];
    return is_write(source[read]) ? after[source[read]] : none;
  }
  /// The writes that a write directly follows.
  [[nodiscard]] std::span<const Index> parents(Index write) const {
    if (known_only) return known.into(write);
    return {&before[write], is_write(before[write]) ? 1U : 0U};
  }
  /// Whether a version comes before a replayed write of its key.
  [[nodiscard]] bool precedes(Index version, Index write) const;
  /// The same, without any guess.
  [[nodiscard]] bool is_known_to_precede(Index version, Index write) const;
  [[nodiscard]] std::span<const Index> given_view(Index t) const;
  /// With timed views: whether the transaction's view also holds its client's earlier writes.
  [[nodiscard]] bool sees_own_writes(Index t) const;
  /// With timed views: whether a replayed writer is in the view of `t`.
  [[nodiscard]] bool sees(Index t, Index writer) const {
    return position[writer] < horizon[t] ||
           (position[writer] < position[t] && same_client(writer, t) && sees_own_writes(t));
  }
};

// The two ways to fill in an Execution's order, from the transactions that count as committed.

/// By line, but each after those that it waits for. Needs the sources.
void order_by_lines(Execution& execution, const Indices& committed, const Assumptions& assumptions);
/// By timestamp.
void order_by_timestamps(Execution& execution, const Indices& committed);
/// With timed views, once the versions are linked: gives each read the version that its view holds.
void read_from_snapshots(Execution& execution);
/// Fills in `before`, `after` and `first` from the order.
void link_versions(Execution& execution);

}  // namespace lockstep::history
