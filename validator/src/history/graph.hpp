#pragma once

#include <functional>
#include <span>
#include <vector>

#include "column.hpp"

namespace lockstep::history {

/// A directed graph with no loops, as each node's predecessors in one array.
class Graph {
 public:
  class Builder {
   public:
    void add(Index from, Index to) {
      if (sources_ == nullptr) {
        ++cursors_[to];
      } else {
        sources_[cursors_[to]++] = from;
      }
    }

   private:
    friend class Graph;
    Builder(Index* cursors, Index* sources) : cursors_(cursors), sources_(sources) {}
    Index* cursors_;
    Index* sources_;
  };

  Graph() = default;
  /// Calls `edges` twice, to count and to fill; it must add the same edges both times.
  Graph(std::size_t nodes, const std::function<void(Builder&)>& edges);

  [[nodiscard]] Index nodes() const { return starts_.empty() ? 0 : static_cast<Index>(starts_.size() - 2); }
  [[nodiscard]] std::size_t edges() const { return sources_.size(); }
  [[nodiscard]] std::span<const Index> into(Index node) const {
    return {sources_.data() + starts_[node], sources_.data() + starts_[node + 1]};
  }

 private:
  Indices starts_;
  Indices sources_;
};

struct Components {
  /// By node. A node's number is at least that of each predecessor, and equal only on a common cycle.
  Indices number;
  /// The nodes that lie on a cycle, ascending.
  Indices cyclic;
};

Components strong_components(const Graph& graph);

/// Some nodes of a larger graph, with the edges among them.
struct Subgraph {
  Graph graph;
  Indices nodes;  ///< their numbers in the larger graph
};

Subgraph induce(const Graph& graph, Indices nodes);
/// The same for part of a part; the result's `nodes` are still those of the whole.
Subgraph narrow(const Subgraph& part, Indices nodes);

/// The least p such that the nodes with `position(node) <= p` make a cycle, or `none`.
Index first_cyclic_position(const Graph& graph, const std::function<Index(Index)>& position);

/// A search against the direction of the edges.
struct PathQuery {
  Indices ends;
  std::function<bool(Index)> admits;
  std::function<bool(Index)> is_start;
  /// Whether an edge counts towards the length. `to` is `none` for each of the `ends`.
  std::function<bool(Index from, Index to)> counts;
};

/// A shortest path of admitted nodes from a start to an end, in the direction of the edges; else empty.
Indices shortest_path(const Graph& graph, const PathQuery& query);

}  // namespace lockstep::history
