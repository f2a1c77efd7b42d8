#include "generate/path_cover.hpp"

#include <algorithm>
#include <boost/range/irange.hpp>
#include <optional>

namespace lockstep::generating {
namespace {

/// Greedy: a walk starts towards the shallowest thing left, then goes on to the nearest for as long as any
/// lies ahead.
class Coverer {
 public:
  Coverer(const Graph& graph, bool every_edge)
      : graph_(graph),
        every_edge_(every_edge),
        covered_(every_edge ? graph.target.size() : graph.nodes()),
        exhausted_(graph.nodes()),
        last_search_(graph.nodes()),
        shortest_(graph.nodes()),
        arrival_(graph.nodes()) {
    if (!every_edge) covered_[0] = true;
    Node discovered = 1;
    for (Node node = 0; node < graph.nodes(); ++node) {
      for (const Edge edge : edges_of(node)) {
        if (graph.target[edge] == discovered) shortest_[discovered++] = {node, edge};
      }
    }
  }

  std::vector<Walk> run() {
    std::vector<Walk> walks;
    for (Node node = 0; node < graph_.nodes(); ++node) {
      while (wanted_edge(node)) {
        Walk& walk = walks.emplace_back();
        append_route(walk, shortest_, 0, node);
        for (Node at = node; extend(walk, at);) at = graph_.target[walk.back()];
      }
    }
    return walks;
  }

 private:
  struct Hop {
    Node from = 0;
    Edge edge = 0;
  };

  [[nodiscard]] boost::integer_range<Edge> edges_of(Node node) const {
    return {graph_.first_edge[node], graph_.first_edge[node + 1]};
  }
  [[nodiscard]] std::size_t goal_of(Edge edge) const { return every_edge_ ? edge : graph_.target[edge]; }

  [[nodiscard]] bool leads_back(Edge edge, Node node) const {
    const Node next = graph_.target[edge];
    for (const Edge back : edges_of(next)) {
      if (graph_.target[back] == node) return true;
    }
    return false;
  }

  /// An edge that can be undone comes first, since taking it gives up none of the others.
  [[nodiscard]] std::optional<Edge> wanted_edge(Node node) const {
    std::optional<Edge> wanted;
    for (const Edge edge : edges_of(node)) {
      if (covered_[goal_of(edge)]) continue;
      if (leads_back(edge, node)) return edge;
      if (!wanted) wanted = edge;
    }
    return wanted;
  }

  static void append_route(Walk& walk, const std::vector<Hop>& hops, Node from, Node to) {
    const auto start = static_cast<std::ptrdiff_t>(walk.size());
    for (; to != from; to = hops[to].from) walk.push_back(hops[to].edge);
    std::reverse(walk.begin() + start, walk.end());
  }

  /// Goes to the nearest thing that is not covered. Returns false if none lies ahead.
  bool extend(Walk& walk, Node from) {
    ++searches_;
    queue_.assign(1, from);
    last_search_[from] = searches_;
    for (std::size_t head = 0; head < queue_.size(); ++head) {
      const Node node = queue_[head];
      if (const std::optional<Edge> wanted = wanted_edge(node)) {
        append_route(walk, arrival_, from, node);
        walk.push_back(*wanted);
        covered_[goal_of(*wanted)] = true;
        return true;
      }
      for (const Edge edge : edges_of(node)) {
        const Node next = graph_.target[edge];
        if (exhausted_[next] || last_search_[next] == searches_) continue;
        last_search_[next] = searches_;
        arrival_[next] = {node, edge};
        queue_.push_back(next);
      }
    }
    for (const Node node : queue_) exhausted_[node] = true;
    return false;
  }

  const Graph& graph_;
  bool every_edge_;
  std::vector<bool> covered_;
  std::vector<bool> exhausted_;  ///< all that lies ahead of the node is covered
  std::vector<std::uint64_t> last_search_;
  std::uint64_t searches_ = 0;
  std::vector<Hop> shortest_;
  std::vector<Hop> arrival_;
  std::vector<Node> queue_;
};

}  // namespace

std::vector<Walk> cover_nodes(const Graph& graph) { return Coverer(graph, false).run(); }
std::vector<Walk> cover_edges(const Graph& graph) { return Coverer(graph, true).run(); }

}  // namespace lockstep::generating
