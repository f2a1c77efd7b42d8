#pragma once

#include "execution.hpp"

namespace lockstep::history {

/// Which dependencies force a writer into a later view, as edges between the points of transactions.
/// WR always runs from a commit to a snapshot.
struct Relations {
  enum class Session : std::uint8_t { none, commit_to_snapshot, snapshot_to_snapshot };
  enum class Overwrite : std::uint8_t {
    none,
    commit_to_snapshot,
    commit_to_commit,
    every_commit_to_snapshot,  ///< from each earlier writer, for levels where edges do not compose
    within_session,            ///< commit to commit, for SO ∩ WW
  };
  enum class Anti : std::uint8_t {
    none,
    snapshot_to_commit,
    commit_to_snapshot,
    within_session,  ///< snapshot to commit, for SO ∩ RW
  };

  Session so = Session::none;
  Overwrite ww = Overwrite::none;
  Anti rw = Anti::none;
  bool transitive = false;  ///< whoever sees a transaction sees what it saw: snapshot to own commit
};

/// `wsi` has those of `cp`: its WW edges into a snapshot count only for the transaction that is committing.
Relations relations_of(kvs::Level level);

/// The dependency graph of the first transactions of an execution. A transaction's least view is the set
/// of writers whose commit reaches its snapshot.
///
/// Each position has three nodes: its snapshot, its commit, and a link in its client's chain. Links, and
/// the junctions after all positions, let a few edges stand for a quadratic number.
class Dependencies {
 public:
  /// With `as_replayed`, versions are in the order of replay even where the execution is `known_only`.
  Dependencies(const Execution& execution, kvs::Level level, Index positions, bool as_replayed = false);

  static Index snapshot(Index position) { return 3 * position; }
  static Index commit(Index position) { return 3 * position + 1; }
  static Index link(Index position) { return 3 * position + 2; }
  [[nodiscard]] bool is_snapshot(Index node) const { return node < 3 * positions_ && node % 3 == 0; }
  [[nodiscard]] bool is_commit(Index node) const { return node < 3 * positions_ && node % 3 == 1; }
  /// The node itself, or for a junction the point that it comes after.
  [[nodiscard]] Index stand_in(Index node) const {
    return node < 3 * positions_ ? node : junctions_[node - 3 * positions_];
  }
  [[nodiscard]] Index position(Index node) const { return stand_in(node) / 3; }
  [[nodiscard]] Index positions() const { return positions_; }
  [[nodiscard]] const Graph& graph() const { return graph_; }
  /// Leaves only the numbering of nodes and the labelling of paths.
  Graph release_graph() { return std::move(graph_); }

  /// For PathQuery::counts: an edge counts where it leaves a transaction.
  [[nodiscard]] bool leaves_transaction(Index from, Index to) const;

  /// What else may join two points of a path.
  struct Extra {
    bool real_time = false;
    Index overwriter = none;  ///< a transaction whose snapshot follows the earlier writers of its keys
  };
  /// The dependencies that a path stands for, each run of them as one where it can be.
  /// Nodes that this graph lacks are passed over.
  [[nodiscard]] std::vector<Edge> edges_along(const Indices& path, const Extra& extra) const;

 private:
  class Wiring;
  [[nodiscard]] std::optional<Edge> edge_between(Index from, Index to, const Extra& extra) const;

  const Execution& execution_;
  Relations relations_;
  Index positions_;
  Indices junctions_;
  Graph graph_;
};

/// The amount by which `a` is later than `b`; 0 if it is not.
inline std::uint64_t excess(std::int64_t a, std::int64_t b) {
  return a > b ? static_cast<std::uint64_t>(a) - static_cast<std::uint64_t>(b) : 0;
}

}  // namespace lockstep::history
