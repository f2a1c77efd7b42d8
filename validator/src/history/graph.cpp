#include "graph.hpp"

#include <algorithm>
#include <deque>
#include <numeric>

namespace lockstep::history {

Graph::Graph(std::size_t nodes, const std::function<void(Builder&)>& edges) : starts_(nodes + 2) {
  Builder counter(starts_.data() + 2, nullptr);
  edges(counter);
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  sources_.resize(starts_.back());
  if (sources_.empty()) return;
  // Filling moves each node's cursor from its start to its end, which is the next node's start.
  Builder filler(starts_.data() + 1, sources_.data());
  edges(filler);
}

// Tarjan's algorithm with an explicit stack, since a path may be as long as the history.
Components strong_components(const Graph& graph) {
  struct Frame {
    Index node;
    Index next_edge;
    Index depth;  ///< of the node in `open`, from 1
  };
  constexpr Index unvisited = 0;
  constexpr Index finished = none;
  Components components{Indices(graph.nodes()), {}};
  Indices low(graph.nodes(), unvisited);
  Indices open;
  Array<Frame> frames;
  Index count = 0;
  const auto enter = [&](Index node) {
    open.push_back(node);
    low[node] = static_cast<Index>(open.size());
    frames.push_back({node, 0, low[node]});
  };
  const auto close_component = [&](Index depth) {
    const auto first = open.begin() + depth - 1;
    if (open.size() > depth) components.cyclic.insert(components.cyclic.end(), first, open.end());
    for (auto member = first; member != open.end(); ++member) {
      components.number[*member] = count;
      low[*member] = finished;
    }
    open.erase(first, open.end());
    ++count;
  };
  for (const Index root : below(graph.nodes())) {
    if (low[root] == unvisited) enter(root);
    while (!frames.empty()) {
      Frame& frame = frames.back();
      const std::span<const Index> sources = graph.into(frame.node);
      Index least = low[frame.node];
      Index edge = frame.next_edge;
      for (; edge < sources.size() && low[sources[edge]] != unvisited; ++edge)
        least = std::min(least, low[sources[edge]]);
      low[frame.node] = least;
      frame.next_edge = edge;
      if (edge < sources.size()) {
        enter(sources[edge]);
        continue;
      }
      if (least == frame.depth) close_component(frame.depth);
      frames.pop_back();
    }
  }
  std::sort(components.cyclic.begin(), components.cyclic.end());
  return components;
}

Subgraph induce(const Graph& graph, Indices nodes) {
  if (nodes.empty()) return {};
  Indices renumbered(graph.nodes(), none);
  for (const Index i : below(nodes.size())) renumbered[nodes[i]] = i;
  Graph part(nodes.size(), [&](Graph::Builder& builder) {
    for (const Index i : below(nodes.size())) {
      for (const Index source : graph.into(nodes[i])) {
        if (renumbered[source] != none) builder.add(renumbered[source], i);
      }
    }
  });
  return {std::move(part), std::move(nodes)};
}

Subgraph narrow(const Subgraph& part, Indices nodes) {
  Subgraph smaller = induce(part.graph, std::move(nodes));
  for (Index& node : smaller.nodes) node = part.nodes[node];
  return smaller;
}

// Bisects, keeping only the nodes that are still on a cycle.
Index first_cyclic_position(const Graph& graph, const std::function<Index(Index)>& position) {
  Subgraph core = induce(graph, strong_components(graph).cyclic);
  if (core.nodes.empty()) return none;
  Index least = 0;
  for (;;) {
    Index most = 0;
    for (const Index node : core.nodes) most = std::max(most, position(node));
    if (least >= most) return most;
    const Index middle = least + (most - least) / 2;
    Indices early;
    for (const Index i : below(core.nodes.size())) {
      if (position(core.nodes[i]) <= middle) early.push_back(i);
    }
    const Subgraph prefix = narrow(core, std::move(early));
    Indices cyclic = strong_components(prefix.graph).cyclic;
    if (cyclic.empty()) {
      least = middle + 1;
    } else {
      core = narrow(prefix, std::move(cyclic));
    }
  }
}

Indices shortest_path(const Graph& graph, const PathQuery& query) {
  Indices length(graph.nodes(), none);
  Indices next(graph.nodes(), none);
  std::vector<bool> settled(graph.nodes());
  std::deque<Index> queue;
  const auto reach = [&](Index from, Index to) {
    if (settled[from] || !query.admits(from)) return;
    const bool counts = query.counts(from, to);
    const Index candidate = (to == none ? 0 : length[to]) + (counts ? 1 : 0);
    if (candidate >= length[from]) return;
    length[from] = candidate;
    next[from] = to;
    counts ? queue.push_back(from) : queue.push_front(from);
  };
  for (const Index end : query.ends) reach(end, none);
  while (!queue.empty()) {
    const Index node = queue.front();
    queue.pop_front();
    if (settled[node]) continue;
    settled[node] = true;
    if (query.is_start(node)) {
      Indices path;
      for (Index at = node; at != none; at = next[at]) path.push_back(at);
      return path;
    }
    for (const Index source : graph.into(node)) reach(source, node);
  }
  return {};
}

}  // namespace lockstep::history
