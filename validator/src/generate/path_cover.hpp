#pragma once

#include <cstdint>
#include <vector>

namespace lockstep::generating {

using Node = std::uint32_t;
using Edge = std::uint32_t;

/// Nodes are numbered breadth-first from node 0, and edges by their source.
struct Graph {
  std::vector<Edge> first_edge{0};  ///< of each node, and one more for the end
  std::vector<Node> target;

  [[nodiscard]] Node nodes() const { return static_cast<Node>(first_edge.size() - 1); }
};

/// Edges that lead on from node 0.
using Walk = std::vector<Edge>;

/// Few walks that together reach every node, or take every edge.
std::vector<Walk> cover_nodes(const Graph& graph);
std::vector<Walk> cover_edges(const Graph& graph);

}  // namespace lockstep::generating
