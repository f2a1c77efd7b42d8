#include <algorithm>

#include "checks.hpp"

// A transaction can fail only by a stale read: one whose version was overwritten before it committed. For
// each that has one, this walks backwards from its snapshot, looking for such an overwriter.
//
// The walk stops at a fence: a numbering of the nodes that never falls along an edge, so that nothing below
// the least overwriter can be reached from one. Position is such a fence, and makes the walk as long as the
// read is stale. Two things take over where reads lag far behind:
// - the components of a stronger level's graph are a second fence, which ends at once every walk that is on
//   no cycle of that level;
// - a client that keeps its view, or its own writes, has that built once, in full, for all its transactions.

namespace lockstep::history {
namespace {

class StaleReadSearch {
 public:
  StaleReadSearch(const Dependencies& dependencies, const Execution& execution, kvs::Level level)
      : dependencies_(dependencies),
        execution_(execution),
        history_(execution.history),
        test_(kvs::execution_test(level)),
        stale_read_of_key_(history_.keys.size(), none),
        visited_(dependencies.graph().nodes(), none) {
    // RW edges run against the order of replay, so position is no fence for `wsi`.
    if (level == kvs::Level::wsi) fences_.push_back({strong_components(dependencies.graph()).number});
  }

  /// The first position that fails, or `limit`.
  Index first_failure(Index limit) {
    const std::uint64_t effort = execution_.problem.conditions.plain_search_effort;
    const std::uint64_t size = dependencies_.graph().edges() + 4096;
    std::vector<std::uint64_t> allowance = allowances(limit, effort);
    Indices deferred_from(history_.clients.size(), none);
    // Under `wsi` a later RW edge can add to what an old view already holds.
    const bool view_only_grows = test_.keeps != kvs::Keeps::nothing && test_.level != kvs::Level::wsi;
    bool fenced = false;
    for (Index p = 0; p < limit; ++p) {
      execution_.problem.conditions.patience.poll(p);
      if (!fenced && work_ >= effort * size) {
        add_fence_of_stronger_level();
        fenced = true;
      }
      const Index client = view_only_grows ? execution_.client(execution_.order[p]) : none;
      if (client != none && deferred_from[client] != none) continue;
      const std::uint64_t work_before = work_;
      if (fails(p)) limit = p;
      if (client == none || !fenced) continue;
      if (work_ - work_before > allowance[client]) deferred_from[client] = p + 1;
      allowance[client] -= std::min(allowance[client], work_ - work_before);
    }
    for (const Index client : below(history_.clients.size())) {
      if (deferred_from[client] < limit) limit = sweep_client(client, deferred_from[client], limit);
    }
    return limit;
  }

  Failure explain(Index p) {
    find_stale_reads(p);
    const Index t = execution_.order[p];
    Indices path = shortest_path(
        dependencies_.graph(),
        {.ends = seeds(p),
         .admits = [&](Index node) { return dependencies_.position(node) < p; },
         .is_start =
             [&](Index node) { return dependencies_.is_commit(node) && overwritten_by(node).has_value(); },
         .counts = [&](Index from, Index to) { return dependencies_.leaves_transaction(from, to); }});
    path.push_back(Dependencies::snapshot(p));
    std::vector<Edge> cycle =
        dependencies_.edges_along(path, {.overwriter = test_.level == kvs::Level::wsi ? t : none});
    if (const auto stale = overwritten_by(path.front())) cycle.push_back(*stale);
    return explain_overwritten_read(execution_, cycle);
  }

 private:
  struct Fence {
    Indices number;   ///< by point or link
    Index least = 0;  ///< of the overwriters of the current transaction's reads
  };

  // About what it costs to build each client's view in full.
  [[nodiscard]] std::vector<std::uint64_t> allowances(Index limit, std::uint64_t effort) const {
    const bool closes = test_.closure != kvs::Closure::none;
    std::vector<std::uint64_t> allowance(history_.clients.size(),
                                         closes ? effort * dependencies_.graph().edges() / 8 : 0);
    for (const Index p : below(closes ? 0 : limit)) {
      const Index t = execution_.order[p];
      if (execution_.client(t) != none)
        allowance[execution_.client(t)] += effort * 16 * (execution_.reads(t).size() + 1);
    }
    return allowance;
  }

  void add_fence_of_stronger_level() {
    const kvs::Level stronger = test_.holds == kvs::Holds::nothing ? kvs::Level::cp : kvs::Level::si;
    fences_.push_back(
        {strong_components(Dependencies(execution_, stronger, dependencies_.positions(), true).graph())
             .number});
  }

  bool find_stale_reads(Index p) {
    txn_ = execution_.order[p];
    stale_reads_.clear();
    floor_ = p;
    for (Fence& fence : fences_) fence.least = none;
    for (const Index read : execution_.reads(txn_)) {
      const Index next = execution_.overwrite(read);
      if (next == none || execution_.position_of_write(next) >= p) continue;
      const Index overwriter = execution_.position_of_write(next);
      stale_reads_.push_back(read);
      stale_read_of_key_[history_.reads[read].key] = read;
      floor_ = test_.level == kvs::Level::wsi ? 0 : std::min(floor_, overwriter);
      for (Fence& fence : fences_)
        fence.least = std::min(fence.least, fence.number[Dependencies::commit(overwriter)]);
    }
    return !stale_reads_.empty();
  }

  [[nodiscard]] Indices seeds(Index p) const {
    const std::span<const Index> direct = dependencies_.graph().into(Dependencies::snapshot(p));
    Indices nodes(direct.begin(), direct.end());
    for (const Index write :
         test_.level == kvs::Level::wsi ? execution_.txn(execution_.order[p]).writes : Range()) {
      for (const Index parent : execution_.parents(write))
        nodes.push_back(Dependencies::commit(execution_.position_of_write(parent)));
    }
    return nodes;
  }

  /// The RW edge from the current transaction to the one that commits at this node, if there is one.
  [[nodiscard]] std::optional<Edge> overwritten_by(Index node) const {
    const Index writer = execution_.order[dependencies_.position(node)];
    std::optional<Edge> edge;
    const auto consider = [&](Index read, Index write) {
      if (!execution_.precedes(execution_.source[read], write)) return;
      const Index key = history_.reads[read].key;
      if (!edge || history_.find_write(txn_, key) != none)
        edge = {Edge::Kind::rw, txn_, writer, key, execution_.source[read], write};
    };
    const Range writes = execution_.txn(writer).writes;
    if (writes.size() > History::most_unsorted && writes.size() > stale_reads_.size()) {
      for (const Index read : stale_reads_) {
        if (const Index write = history_.find_write(writer, history_.reads[read].key); write != none)
          consider(read, write);
      }
      return edge;
    }
    const Range reads = execution_.reads(txn_);
    for (const Index write : writes) {
      const Index read = stale_read_of_key_[history_.writes[write].key];
      if (read >= reads.first && read < reads.last) consider(read, write);
    }
    return edge;
  }

  bool fails(Index p) {
    if (!find_stale_reads(p)) return false;
    const auto reach = [&](Index node) {
      ++work_;
      const Index point = dependencies_.stand_in(node);
      if (point < Dependencies::snapshot(floor_) || point >= Dependencies::snapshot(p) || visited_[node] == p)
        return;
      for (const Fence& fence : fences_) {
        if (fence.number[point] < fence.least) return;
      }
      visited_[node] = p;
      open_.push_back(node);
    };
    open_.clear();
    for (const Index node : seeds(p)) reach(node);
    while (!open_.empty()) {
      const Index node = open_.back();
      open_.pop_back();
      if (dependencies_.is_commit(node) && overwritten_by(node)) return true;
      for (const Index earlier : dependencies_.graph().into(node)) reach(earlier);
    }
    return false;
  }

  // Grows one client's view, and walks only from a transaction that has a newer version in it than it read.
  Index sweep_client(Index client, Index from, Index limit) {
    if (by_client_.nodes() == 0) index_clients();
    const auto outruns = [&](Index read) {
      const Held& held = held_[history_.reads[read].key];
      const Index version = execution_.source[read];
      return held.client == client && version != none &&
             (version == initial_version || execution_.position_of_write(version) < held.position);
    };
    for (const Index p : by_client_.into(client)) {
      if (p >= limit) break;
      execution_.problem.conditions.patience.poll();
      grow_view(client, p);
      bool suspect = false;
      for (const Index read : execution_.reads(execution_.order[p])) suspect = suspect || outruns(read);
      if (p >= from && suspect && fails(p)) return p;
    }
    return limit;
  }

  void index_clients() {
    by_client_ = Graph(history_.clients.size(), [&](Graph::Builder& builder) {
      for (const Index p : below(dependencies_.positions())) {
        if (const Index client = execution_.client(execution_.order[p]); client != none)
          builder.add(p, client);
      }
    });
    held_.resize(history_.keys.size());
    in_view_of_.assign(dependencies_.graph().nodes(), none);
  }

  void grow_view(Index client, Index p) {
    open_.assign(1, Dependencies::snapshot(p));
    in_view_of_[open_.back()] = client;
    while (!open_.empty()) {
      const Index node = open_.back();
      open_.pop_back();
      for (const Index earlier : dependencies_.graph().into(node)) {
        if (std::exchange(in_view_of_[earlier], client) != client) open_.push_back(earlier);
      }
      if (!dependencies_.is_commit(node)) continue;
      const Index position = dependencies_.position(node);
      for (const Index write : execution_.txn(execution_.order[position]).writes) {
        Held& held = held_[history_.writes[write].key];
        if (held.client != client || held.position < position) held = {client, position};
      }
    }
  }

  /// The position of a key's newest writer in a client's view.
  struct Held {
    Index client = none;
    Index position = 0;
  };

  const Dependencies& dependencies_;
  const Execution& execution_;
  const History& history_;
  const kvs::ExecutionTest& test_;
  std::vector<Fence> fences_;
  std::uint64_t work_ = 0;

  Index txn_ = none;
  Index floor_ = 0;
  Indices stale_reads_;
  Indices stale_read_of_key_;
  Indices visited_;  ///< by node: the last position whose walk reached it
  Indices open_;

  Graph by_client_;
  std::vector<Held> held_;
  Indices in_view_of_;
};

}  // namespace

std::optional<Failure> search_stale_reads(const Dependencies& dependencies, const Execution& execution,
                                          kvs::Level level, Index limit) {
  StaleReadSearch search(dependencies, execution, level);
  const Index first = search.first_failure(limit);
  if (first == limit) return std::nullopt;
  return search.explain(first);
}

}  // namespace lockstep::history
