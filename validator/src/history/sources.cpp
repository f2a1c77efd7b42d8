#include "sources.hpp"

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <set>

namespace lockstep::history {

/// The latest write of each key and value. A lookup is a cache miss, so its caller can ask for it early.
class Sources::Table {
 public:
  explicit Table(const Column<Access>& writes)
      : writes_(writes), slots_(writes.size() * std::size_t{3} / 2 + 1) {}

  void prefetch(const Access& access) const { __builtin_prefetch(&slots_[home(hash(access))]); }
  [[nodiscard]] Index find(const Access& access) { return slot(access).write; }
  /// Returns the write that it replaces, or `none`.
  Index put(Index write) { return std::exchange(slot(writes_[write]).write, write); }

 private:
  struct Slot {
    Index write = none;
    std::uint32_t tag = 0;
  };

  static std::uint64_t hash(const Access& access) {
    const std::uint64_t first = hash_value(access.value) * 0x9e3779b97f4a7c15U;
    const std::uint64_t both =
        (first ^ (first >> 32)) * 0xd6e8feb86659fd93U + access.key * 0xc2b2ae3d27d4eb4fU;
    return (both ^ (both >> 29)) * 0xbf58476d1ce4e5b9U;
  }
  [[nodiscard]] std::size_t home(std::uint64_t hash) const { return (hash >> 32) * slots_.size() >> 32; }

  Slot& slot(const Access& access) {
    const std::uint64_t bits = hash(access);
    const auto tag = static_cast<std::uint32_t>(bits);
    for (std::size_t at = home(bits);; at = at + 1 == slots_.size() ? 0 : at + 1) {
      Slot& slot = slots_[at];
      if (slot.write == none) {
        slot.tag = tag;
        return slot;
      }
      if (slot.tag == tag && writes_[slot.write].key == access.key &&
          writes_[slot.write].value == access.value)
        return slot;
    }
  }

  const Column<Access>& writes_;
  Array<Slot> slots_;
};

Sources::Sources(const History& history, const Lists& lists, bool whole)
    : history_(history),
      likeliest_(history.reads.size(), missing_version),
      restorers_(history.keys.size(), none),
      repeats_(history.keys.size()) {
  Table table(history.writes);
  match_in_line_order(table);
  for (const Index r : below(likeliest_.size())) {
    if (likeliest_[r] != missing_version) continue;
    const Access& read = history.reads[r];
    if (history.is_list(read.key)) {
      likeliest_[r] = lists.version_of(read);
    } else if (const Index latest = table.find(read); latest != none) {
      likeliest_[r] = twin_.empty() ? latest : twin_[latest];
    }
    if (is_write(likeliest_[r]) && history.writes[likeliest_[r]].txn == read.txn) {
      const Indices others = candidates(r, 1);
      likeliest_[r] = others.empty() ? missing_version : others.front();
    }
  }
  if (std::find(repeats_.begin(), repeats_.end(), true) != repeats_.end()) find_ambiguous();
  if (!whole) leave_repairable_reads_open();
}

// Gives each read of a register the last write of its value on an earlier line, if there is one.
void Sources::match_in_line_order(Table& table) {
  constexpr Index lookahead = 16;
  struct Newest {
    Token value;
    Index version;
  };
  std::vector<Newest> newest(history_.keys.size(), {history_.initial, initial_version});
  for (const Transaction& txn : history_.txns) {
    for (const Index r : Range{txn.reads.first, txn.rereads_end}) {
      const Access& read = history_.reads[r];
      if (history_.is_list(read.key)) continue;
      if (newest[read.key].value == read.value) {
        likeliest_[r] = newest[read.key].version;
      } else if (const Index write = table.find(read); write != none) {
        likeliest_[r] = write;
      } else if (read.value == history_.initial) {
        likeliest_[r] = initial_version;
      }
    }
    for (const Index w : txn.writes) {
      if (w + lookahead < history_.writes.size()) table.prefetch(history_.writes[w + lookahead]);
      const Access& write = history_.writes[w];
      if (history_.is_list(write.key)) continue;
      if (const Index earlier = table.put(w); earlier != none) note_repeat(w, earlier);
      if (write.value == history_.initial) {
        restorers_[write.key] = w;
        repeats_[write.key] = true;
      }
      newest[write.key] = {write.value, w};
    }
  }
}

void Sources::note_repeat(Index write, Index earlier) {
  if (twin_.empty()) {
    twin_.resize(history_.writes.size());
    for (const Index w : below(twin_.size())) twin_[w] = w;
  }
  twin_[write] = std::exchange(twin_[earlier], write);
  repeats_[history_.writes[write].key] = true;
}

Indices Sources::candidates(Index r, std::size_t most) const {
  const Access& read = history_.reads[r];
  Indices versions;
  if (read.value == history_.initial) versions.push_back(initial_version);
  const Index first = is_write(likeliest_[r]) ? likeliest_[r] : restorers_[read.key];
  for (Index write = first; write != none && versions.size() < most;) {
    if (history_.writes[write].txn != read.txn) versions.push_back(write);
    write = twin_.empty() || twin_[write] == first ? none : twin_[write];
  }
  return versions;
}

void Sources::find_ambiguous() {
  for (const Index r : below(likeliest_.size())) {
    const Access& read = history_.reads[r];
    if (!repeats_[read.key] || likeliest_[r] == missing_version) continue;
    const bool has_twin = is_write(likeliest_[r]) && !twin_.empty() && twin_[likeliest_[r]] != likeliest_[r];
    if ((has_twin || read.value == history_.initial) && candidates(r, 2).size() > 1) ambiguous_.push_back(r);
  }
}

// A key whose values have all differed so far is taken to go on like that. So a later line can explain a
// value that has not been written yet, and any read of a key that repeats its values.
void Sources::leave_repairable_reads_open() {
  ambiguous_.clear();
  std::set<std::pair<Index, Token>> unwritten;
  const auto last_element = [&](const Access& read) {
    const std::span<const Token> list = history_.elements(read.key, read.value);
    return std::pair(read.key, history_.is_list(read.key) && !list.empty() ? list.back() : read.value);
  };
  for (const Index r : below(likeliest_.size())) {
    if (repeats_[history_.reads[r].key]) likeliest_[r] = none;
    if (likeliest_[r] == missing_version) unwritten.insert(last_element(history_.reads[r]));
  }
  if (unwritten.empty()) return;
  for (const Access& write : history_.discarded) unwritten.erase({write.key, write.value});
  for (const Index r : below(likeliest_.size())) {
    if (likeliest_[r] == missing_version && unwritten.contains(last_element(history_.reads[r])))
      likeliest_[r] = none;
  }
}

Indices resolve_views(const History& history, bool whole) {
  boost::unordered_flat_map<Name, Index> numbers;
  for (const Index i : below(history.viewed_names.size())) numbers.emplace(history.viewed_names[i], i);
  // A name that is used again means its last bearer on an earlier line, else its first.
  Indices number_of(history.txns.size(), none);
  Indices bearer(history.viewed_names.size(), none);
  for (Index txn = history.txns.size(); txn-- > 0;) {
    const auto found = numbers.find(history.names[txn]);
    if (found == numbers.end()) continue;
    number_of[txn] = found->second;
    bearer[found->second] = txn;
  }
  Indices members(history.viewed.size());
  for (const Index txn : below(history.views.size())) {
    for (const Index i : history.views[txn]) {
      members[i] = bearer[history.viewed[i]];
      if (members[i] != none || !whole) continue;
      throw BadInput("\"view\" names " + describe(history.viewed_names[history.viewed[i]]) +
                         ", which is no transaction of this history",
                     history.txns[txn].origin);
    }
    if (number_of[txn] != none) bearer[number_of[txn]] = txn;
  }
  return members;
}

}  // namespace lockstep::history
