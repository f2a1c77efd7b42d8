#pragma once

#include <tuple>

#include "sample.hpp"
#include "validator/src/history/model.hpp"

// The definitions of the models, with no care for speed. The `kvs:` guard is the bounded store's own.

namespace lockstep::history::test {

/// A directed graph on the lines of a sample, or on two points for each.
class Matrix {
 public:
  void add(std::size_t from, std::size_t to) { cells_[from] |= 1U << to; }
  [[nodiscard]] bool has(std::size_t from, std::size_t to) const { return (cells_[from] >> to & 1U) != 0; }
  [[nodiscard]] Matrix closed() const {
    Matrix paths = *this;
    for (std::size_t via = 0; via < size; ++via) {
      for (std::size_t from = 0; from < size; ++from) {
        if (paths.has(from, via)) paths.cells_[from] |= paths.cells_[via];
      }
    }
    return paths;
  }
  /// From 1; 0 if there is no cycle.
  [[nodiscard]] std::size_t first_on_cycle() const {
    const Matrix paths = closed();
    for (std::size_t node = 0; node < size; ++node) {
      if (paths.has(node, node)) return node + 1;
    }
    return 0;
  }

 private:
  static constexpr std::size_t size = 2 * most_txns;
  std::array<std::uint32_t, size> cells_{};
};

/// The relations between the lines of a sample.
struct Related {
  const Sample& sample;

  [[nodiscard]] const SampleTxn& at(std::size_t line) const { return sample.lines[line]; }
  [[nodiscard]] bool earlier_version(std::size_t s, std::size_t t, std::size_t k) const {
    const auto place = [&](std::size_t line) {
      return std::pair(sample.has_commit_ts ? at(line).commit_ts : 0, line);
    };
    return at(s).writes[k] && at(t).writes[k] && place(s) < place(t);
  }
  [[nodiscard]] bool so(std::size_t s, std::size_t t) const { return s < t && at(s).client == at(t).client; }
  [[nodiscard]] bool wr(std::size_t s, std::size_t t) const {
    return std::count(at(t).reads.begin(), at(t).reads.end(), Store::version_of(at(s).id)) > 0;
  }
  [[nodiscard]] bool ww(std::size_t s, std::size_t t) const {
    for (std::size_t k = 0; k < sample.keys; ++k) {
      if (earlier_version(s, t, k)) return true;
    }
    return false;
  }
  [[nodiscard]] bool rw(std::size_t s, std::size_t t) const {
    for (std::size_t k = 0; k < sample.keys && s != t; ++k) {
      if (at(s).reads[k] == Store::initial() && at(t).writes[k]) return true;
      for (std::size_t w = 0; w < sample.lines.size(); ++w) {
        if (at(s).reads[k] == Store::version_of(at(w).id) && earlier_version(w, t, k)) return true;
      }
    }
    return false;
  }
};

inline Sample with_own_clients(Sample sample) {
  for (SampleTxn& txn : sample.lines) txn.client = static_cast<Store::Int>(txn.id);
  return sample;
}

inline Matrix waits_of(const Sample& sample) {
  const Related related{sample};
  Matrix waits;
  for (std::size_t s = 0; s < sample.lines.size(); ++s) {
    for (std::size_t t = 0; t < sample.lines.size(); ++t) {
      const bool viewed = sample.has_views && sample.lines[t].view[sample.lines[s].id];
      if (related.so(s, t) || related.wr(s, t) || related.ww(s, t) || viewed) waits.add(s, t);
    }
  }
  return waits;
}

/// Leaves out the lines that wait for ever.
inline std::vector<std::size_t> order_by_waits(const Sample& sample) {
  const Matrix waits = waits_of(sample);
  std::vector<std::size_t> left(sample.lines.size());
  std::iota(left.begin(), left.end(), 0);
  for (std::vector<std::size_t> order;;) {
    const auto ready = std::find_if(left.begin(), left.end(), [&](std::size_t t) {
      return std::none_of(left.begin(), left.end(), [&](std::size_t s) { return waits.has(s, t); });
    });
    if (ready == left.end()) return order;
    order.push_back(*ready);
    left.erase(ready);
  }
}

inline std::vector<std::size_t> order_by_stamps(const Sample& sample) {
  std::vector<std::pair<int, bool>> stamps;
  for (std::size_t t = 0; t < sample.lines.size(); ++t) {
    const SampleTxn& txn = sample.lines[t];
    stamps.emplace_back(txn.is_update() ? txn.commit_ts : txn.read_ts, !txn.is_update());
    for (std::size_t s = t; s-- > 0 && !txn.is_update();) {
      if (!Related{sample}.so(s, t)) continue;
      stamps[t] = std::max(stamps[t], stamps[s]);
      break;
    }
  }
  std::vector<std::size_t> order(stamps.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return stamps[a] < stamps[b]; });
  return order;
}

/// The first line that the level refuses, from 1; 0 if there is none.
inline std::size_t first_refused_line(const Sample& sample, kvs::Level level) {
  const std::vector<std::size_t> order =
      sample.has_read_ts ? order_by_stamps(sample) : order_by_waits(sample);
  Store store(most_txns, sample.keys);
  for (const std::size_t line : order) {
    const SampleTxn& txn = sample.lines[line];
    const kvs::Guard guard(store, level);
    Store::View view = sample.has_views ? txn.view : guard.least_view(txn);
    bool allowed = true;
    if (sample.has_read_ts) {
      allowed = !txn.is_update() || txn.commit_ts >= txn.read_ts;
      if (!sample.has_views) view = store.kept_by(txn.client);
      for (std::size_t s = 0; s < sample.lines.size(); ++s) {
        const SampleTxn& other = sample.lines[s];
        if (Related{sample}.so(s, line) && !store.slots[other.id].committed) allowed = false;
        if (!sample.has_views && store.is_writer(other.id) && other.commit_ts <= txn.read_ts)
          view[other.id] = true;
      }
    }
    if (sample.has_views || (sample.has_read_ts && level != kvs::Level::ser)) {
      allowed = allowed && guard.allows(txn, view);
    } else {
      allowed = allowed && guard.allows_inferred(txn.id, txn) &&
                (!sample.has_read_ts || guard.read_value(txn, view));
    }
    if (!allowed) return line + 1;
    store.commit(level, txn.id, txn, view);
  }
  return order.size() == sample.lines.size() ? 0 : waits_of(sample).first_on_cycle();
}

inline bool timed_axioms_hold(const Sample& sample, const Model& model, int error) {
  const Related related{sample};
  const std::vector<SampleTxn>& lines = sample.lines;
  const auto ordered = [&](std::size_t s, std::size_t t) {
    return std::pair(lines[s].commit_ts, s) < std::pair(lines[t].commit_ts, t);
  };
  const auto sees = [&](std::size_t t, std::size_t s) {
    return lines[s].is_update() && lines[s].commit_ts <= lines[t].read_ts &&
           (!lines[t].is_update() || ordered(s, t));
  };
  const auto sees_all_of = [&](std::size_t t, std::size_t s) {
    bool all = !lines[s].is_update() || sees(t, s);
    for (std::size_t w = 0; w < lines.size(); ++w) all = all && implies(sees(s, w), sees(t, w));
    return all;
  };
  bool hold = true;
  for (std::size_t t = 0; t < lines.size(); ++t) {
    for (std::size_t k = 0; k < sample.keys; ++k) {
      std::size_t last = most_txns;
      for (std::size_t s = 0; s < lines.size(); ++s) {
        if (lines[s].writes[k] && sees(t, s) && (last == most_txns || ordered(last, s))) last = s;
      }
      const Store::Int due = last == most_txns ? Store::initial() : Store::version_of(lines[last].id);
      hold = hold && (lines[t].reads[k] == Store::unread() || lines[t].reads[k] == due);
    }
    for (std::size_t s = 0; s < lines.size(); ++s) {
      const bool both_update = lines[s].is_update() && lines[t].is_update();
      hold = hold && implies(related.ww(s, t), sees(t, s)) &&
             implies(model.sessions && related.so(s, t), sees_all_of(t, s)) &&
             implies(model.return_before && lines[s].end + error < lines[t].start, sees_all_of(t, s)) &&
             implies(model.in_return_before && sees(t, s), lines[s].end <= lines[t].start + error) &&
             implies(model.real_time() && both_update && lines[s].end + error < lines[t].end, ordered(s, t));
    }
  }
  return hold;
}

inline bool untimed_axioms_hold(const Sample& sample, const Model& model, int error) {
  const Related related{sample};
  const std::vector<SampleTxn>& lines = sample.lines;
  const auto snapshot = [](std::size_t line) { return 2 * line; };
  const auto commit = [](std::size_t line) { return 2 * line + 1; };
  Matrix edges;
  for (std::size_t s = 0; s < lines.size(); ++s) {
    edges.add(snapshot(s), commit(s));
    for (std::size_t t = 0; t < lines.size(); ++t) {
      if (related.wr(s, t) || related.ww(s, t) || (model.sessions && related.so(s, t)))
        edges.add(commit(s), snapshot(t));
      if (related.rw(s, t)) edges.add(snapshot(s), commit(t));
      if (model.return_before && lines[s].end + error < lines[t].start) edges.add(commit(s), snapshot(t));
      if (model.in_return_before && lines[s].end > lines[t].start + error) edges.add(snapshot(t), commit(s));
      if (model.real_time() && lines[s].is_update() && lines[t].is_update() &&
          lines[s].end + error < lines[t].end) {
        edges.add(commit(s), commit(t));
      }
    }
  }
  return edges.first_on_cycle() == 0;
}

/// Whether any of the models holds of a sample that leaves nothing open.
inline bool holds(const Sample& sample, const Model& model, int error = 0) {
  if (model.family == Model::Family::axioms) {
    return sample.has_read_ts ? timed_axioms_hold(sample, model, error)
                              : untimed_axioms_hold(sample, model, error);
  }
  Sample seen = model.sessions ? sample : with_own_clients(sample);
  if (model.family == Model::Family::store) return first_refused_line(seen, model.level) == 0;
  seen.has_views = false;
  return waits_of(seen).first_on_cycle() == 0;
}

}  // namespace lockstep::history::test
