#include "dependencies.hpp"

namespace lockstep::history {

Relations relations_of(kvs::Level level) {
  using Session = Relations::Session;
  using Overwrite = Relations::Overwrite;
  using Anti = Relations::Anti;
  constexpr Session session = Session::commit_to_snapshot;
  switch (level) {
    case kvs::Level::ra:
      break;
    case kvs::Level::mr:
      return {.so = Session::snapshot_to_snapshot};
    case kvs::Level::ryw:
      return {.so = session};
    case kvs::Level::mw:
      return {.ww = Overwrite::within_session};
    case kvs::Level::wfr:
      return {.rw = Anti::within_session, .transitive = true};
    case kvs::Level::tccv:
      return {.so = session, .transitive = true};
    case kvs::Level::ua:
      return {.ww = Overwrite::every_commit_to_snapshot};
    case kvs::Level::psi:
      return {session, Overwrite::commit_to_snapshot, Anti::none, true};
    case kvs::Level::cp:
    case kvs::Level::wsi:
      return {session, Overwrite::commit_to_commit, Anti::snapshot_to_commit, true};
    case kvs::Level::si:
      return {session, Overwrite::commit_to_snapshot, Anti::snapshot_to_commit, true};
    case kvs::Level::ser:
      return {session, Overwrite::commit_to_snapshot, Anti::commit_to_snapshot, true};
  }
  return {};
}

/// Lists the edges. Only those between neighbouring versions are needed, since WW supplies the rest.
class Dependencies::Wiring {
 public:
  Wiring(Dependencies& owner, bool as_replayed)
      : execution_(owner.execution_),
        history_(execution_.history),
        relations_(owner.relations_),
        positions_(owner.positions_),
        junctions_(owner.junctions_),
        known_only_(execution_.known_only && !as_replayed) {
    if (relations_.ww == Relations::Overwrite::every_commit_to_snapshot) add_junction_for_each_write();
    if (relations_.ww == Relations::Overwrite::within_session) link_within_sessions(false);
    if (relations_.rw == Relations::Anti::within_session) link_within_sessions(true);
    if (known_only_ && has_anti_dependencies()) find_children();
  }

  void add_all(Graph::Builder& builder) const {
    for (const Index p : below(positions_)) {
      execution_.problem.conditions.patience.poll(p);
      if (relations_.transitive) builder.add(snapshot(p), commit(p));
      add_session(builder, p);
      add_reads(builder, p);
      add_writes(builder, p);
    }
    for (const Index version : below(hub_.size())) {
      if (hub_[version] == none) continue;
      for (const Index child : children_.into(version)) builder.add(hub_[version], anti_target(child));
    }
  }

 private:
  [[nodiscard]] bool has_anti_dependencies() const {
    return relations_.rw == Relations::Anti::snapshot_to_commit ||
           relations_.rw == Relations::Anti::commit_to_snapshot;
  }
  [[nodiscard]] Index commit_of(Index write) const { return commit(execution_.position_of_write(write)); }
  [[nodiscard]] Index anti_target(Index write) const {
    return relations_.rw == Relations::Anti::commit_to_snapshot
               ? snapshot(execution_.position_of_write(write))
               : commit_of(write);
  }
  [[nodiscard]] std::span<const Index> parents(Index write) const {
    if (known_only_) return execution_.known.into(write);
    return {&execution_.before[write], is_write(execution_.before[write]) ? 1U : 0U};
  }
  [[nodiscard]] Index junction(Index i) const { return 3 * positions_ + i; }
  /// Numbers the writes, and after them each key's initial version.
  [[nodiscard]] Index slot(Index version, Index key) const {
    return version == initial_version ? history_.writes.size() + key : version;
  }

  void add_junction_for_each_write() {
    junctions_.resize(history_.writes.size());
    for (const Index p : below(positions_)) {
      for (const Index write : history_.txns[execution_.order[p]].writes) junctions_[write] = commit(p);
    }
  }

  // Finds the client's last earlier write, or read, of the key of each write, and of each read if `reads`.
  void link_within_sessions(bool reads) {
    const Graph by_client(history_.clients.size(), [&](Graph::Builder& builder) {
      for (const Index p : below(positions_)) {
        if (const Index client = execution_.client(execution_.order[p]); client != none)
          builder.add(p, client);
      }
    });
    struct Last {
      Index client = none;
      Index access = none;
    };
    std::vector<Last> last(history_.keys.size());
    before_write_.assign(history_.writes.size(), none);
    before_read_.assign(reads ? history_.reads.size() : 0, none);
    junctions_.resize(before_read_.size());
    for (const Index client : below(by_client.nodes())) {
      const auto earlier = [&](Index key) { return last[key].client == client ? last[key].access : none; };
      for (const Index p : by_client.into(client)) {
        const Transaction& txn = history_.txns[execution_.order[p]];
        for (const Index write : txn.writes) {
          before_write_[write] = earlier(history_.writes[write].key);
          if (!reads) last[history_.writes[write].key] = {client, write};
        }
        for (const Index read : reads ? txn.reads : Range()) {
          if (execution_.source[read] == none) continue;
          before_read_[read] = earlier(history_.reads[read].key);
          last[history_.reads[read].key] = {client, read};
          junctions_[read] = snapshot(p);
        }
      }
    }
  }

  // Under a partial order a version may have many next ones. Its readers then reach them through a hub.
  void find_children() {
    children_ = Graph(history_.writes.size() + history_.keys.size(), [&](Graph::Builder& builder) {
      for (const Index p : below(positions_)) {
        for (const Index write : history_.txns[execution_.order[p]].writes) {
          if (parents(write).empty()) builder.add(write, slot(initial_version, history_.writes[write].key));
          for (const Index parent : parents(write)) builder.add(write, parent);
        }
      }
    });
    hub_.assign(children_.nodes(), none);
    for (const Index version : below(children_.nodes())) {
      if (children_.into(version).size() <= 2) continue;
      hub_[version] = junction(static_cast<Index>(junctions_.size()));
      junctions_.push_back(version < history_.writes.size() ? commit_of(version) : 0);
    }
  }

  void add_session(Graph::Builder& builder, Index p) const {
    const Index t = execution_.order[p];
    if (relations_.so == Relations::Session::none || execution_.client(t) == none) return;
    builder.add(relations_.so == Relations::Session::commit_to_snapshot ? commit(p) : snapshot(p), link(p));
    if (execution_.previous[t] == none) return;
    const Index earlier = link(execution_.position[execution_.previous[t]]);
    builder.add(earlier, link(p));
    builder.add(earlier, snapshot(p));
  }

  void add_reads(Graph::Builder& builder, Index p) const {
    const Index t = execution_.order[p];
    const Index from = relations_.rw == Relations::Anti::commit_to_snapshot ? commit(p) : snapshot(p);
    for (const Index read : history_.txns[t].reads) {
      const Index version = execution_.source[read];
      if (version == none) continue;
      if (is_write(version)) builder.add(commit_of(version), snapshot(p));
      if (relations_.rw == Relations::Anti::within_session && execution_.client(t) != none) {
        builder.add(snapshot(p), junction(read));
        if (before_read_[read] != none) builder.add(junction(before_read_[read]), junction(read));
      }
      if (!has_anti_dependencies()) continue;
      if (known_only_) {
        add_known_overwrites(builder, from, read);
      } else if (const Index next = execution_.overwrite(read); next != none) {
        if (execution_.writer(next) != t && execution_.position_of_write(next) < positions_) {
          builder.add(from, anti_target(next));
        }
      }
    }
  }

  void add_known_overwrites(Graph::Builder& builder, Index from, Index read) const {
    const Access& access = history_.reads[read];
    const Index version = slot(execution_.source[read], access.key);
    // Through the hub, a reader that wrote the key would reach itself, which in a serial order is a cycle.
    const bool reaches_itself = relations_.rw == Relations::Anti::commit_to_snapshot &&
                                history_.find_write(access.txn, access.key) != none;
    if (hub_[version] != none && !reaches_itself) return builder.add(from, hub_[version]);
    for (const Index child : children_.into(version)) {
      if (execution_.writer(child) != access.txn) builder.add(from, anti_target(child));
    }
  }

  void add_writes(Graph::Builder& builder, Index p) const {
    for (const Index write : history_.txns[execution_.order[p]].writes) {
      if (relations_.rw == Relations::Anti::within_session && before_write_[write] != none) {
        builder.add(junction(before_write_[write]), commit(p));
      }
      switch (relations_.ww) {
        case Relations::Overwrite::none:
          break;
        case Relations::Overwrite::commit_to_snapshot:
          for (const Index parent : parents(write)) builder.add(commit_of(parent), snapshot(p));
          break;
        case Relations::Overwrite::commit_to_commit:
          for (const Index parent : parents(write)) builder.add(commit_of(parent), commit(p));
          break;
        case Relations::Overwrite::every_commit_to_snapshot:
          builder.add(commit(p), junction(write));
          for (const Index parent : parents(write)) {
            builder.add(junction(parent), junction(write));
            builder.add(junction(parent), snapshot(p));
          }
          break;
        case Relations::Overwrite::within_session:
          if (before_write_[write] != none) builder.add(commit_of(before_write_[write]), commit(p));
          break;
      }
    }
  }

  const Execution& execution_;
  const History& history_;
  const Relations relations_;
  const Index positions_;
  Indices& junctions_;
  const bool known_only_;
  Indices before_write_;
  Indices before_read_;
  Graph children_;
  Indices hub_;
};

Dependencies::Dependencies(const Execution& execution, kvs::Level level, Index positions, bool as_replayed)
    : execution_(execution), relations_(relations_of(level)), positions_(positions) {
  const Wiring wiring(*this, as_replayed);
  graph_ = Graph(3 * std::size_t{positions} + junctions_.size(),
                 [&](Graph::Builder& builder) { wiring.add_all(builder); });
}

}  // namespace lockstep::history
