#include "lists.hpp"

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>

#include "graph.hpp"

namespace lockstep::history {

/// The appends of each key, in the order of lines, so that those of one transaction are side by side.
class Lists::Appends {
 public:
  explicit Appends(const History& history)
      : by_key_(history.keys.size(), [&](Graph::Builder& builder) {
          for (const Index i : below(history.appends.size())) builder.add(i, history.appends[i].key);
        }) {}
  [[nodiscard]] std::span<const Index> of(Index key) const { return by_key_.into(key); }

 private:
  Graph by_key_;
};

Lists::Lists(const History& history, bool whole) : history_(history) {
  if (history.appends.empty()) return;
  const Appends appends(history);
  orders_.resize(history.keys.size());
  for (const Index key : below(history.keys.size())) {
    if (history.is_list(key)) orders_[key] = trace(appends, key, whole);
  }
  find_flawed_reads();
}

Lists::Order Lists::trace(const Appends& appends, Index key, bool whole) {
  struct Appended {
    Index place;  ///< among the key's appends
    bool repeated = false;
    bool listed = false;
  };
  const std::span<const Index> all = appends.of(key);
  const auto txn_at = [&](Index place) {
    return place < all.size() ? history_.appends[all[place]].txn : none;
  };
  const auto aborted = [&](Index place) { return history_.txns[txn_at(place)].outcome == Outcome::aborted; };
  boost::unordered_flat_map<Token, Appended> by_element(all.size());
  for (const Index place : below(all.size())) {
    const auto [entry, is_new] = by_element.try_emplace(history_.appends[all[place]].value, Appended{place});
    if (!is_new && !aborted(place)) entry->second = {place, !aborted(entry->second.place)};
  }

  Order order;
  Index due = none;  // the append that must come next, to keep its transaction's together
  for (const Token element : history_.keys[key].longest_list) {
    const auto flawed = [&](Flaw::Kind kind, Index other) {
      order.flaw = {kind, static_cast<Index>(order.ends.size()), other};
      return std::move(order);
    };
    const auto found = by_element.find(element);
    if (found == by_element.end()) return whole ? flawed(Flaw::Kind::never_appended, none) : std::move(order);
    const Index place = found->second.place;
    const Index txn = txn_at(place);
    if (found->second.repeated) {
      throw Undecided(
          describe(history_.tokens.value(element)) + " is appended to " + describe(history_.keys[key].name) +
              " more than once, so a list does not tell the order of versions; make each element unique",
          history_.txns[txn].origin);
    }
    if (std::exchange(found->second.listed, true)) return flawed(Flaw::Kind::twice, txn);
    if (aborted(place)) return flawed(Flaw::Kind::aborted, txn);
    if (due != none && due != place) return flawed(Flaw::Kind::interleaved, txn_at(due));
    if (due == none && txn_at(place - 1) == txn) return flawed(Flaw::Kind::interleaved, txn);
    if (due == none) {
      order.versions.push_back(history_.find_write(txn, key));
      observed_.push_back(txn);
    }
    due = txn_at(place + 1) == txn ? place + 1 : none;
    order.ends.push_back(due == none ? order.versions.back() : missing_version);
  }
  return order;
}

void Lists::find_flawed_reads() {
  // By key: the readers that made its longest list longer, each with the length that it reached.
  std::vector<std::vector<std::pair<std::uint64_t, Index>>> extenders(history_.keys.size());
  for (const Access& read : history_.list_reads) {
    if (!history_.is_list(read.key)) continue;
    auto& lengths = extenders[read.key];
    const std::span<const Token> list = history_.elements(read.key, read.value);
    if (read.value.kind() == Token::Kind::prefix) {
      if (lengths.empty() || lengths.back().first < list.size()) lengths.emplace_back(list.size(), read.txn);
      const std::optional<Flaw>& flaw = orders_[read.key].flaw;
      if (flaw && flaw->at < list.size()) flawed_reads_.push_back({read, *flaw});
      continue;
    }
    const std::vector<Token>& longest = history_.keys[read.key].longest_list;
    const auto at =
        static_cast<Index>(std::mismatch(list.begin(), list.end(), longest.begin()).first - list.begin());
    const auto other = std::partition_point(lengths.begin(), lengths.end(),
                                            [&](const auto& extender) { return extender.first <= at; });
    flawed_reads_.push_back({read, {Flaw::Kind::diverges, at, other->second}});
  }
}

Index Lists::version_of(const Access& read) const {
  if (read.value == Token() || read.value == history_.initial) return initial_version;
  if (!read.value.is_list()) return missing_version;
  const Indices& ends = orders_[read.key].ends;
  const std::uint64_t length = read.value.payload();
  if (read.value.kind() == Token::Kind::stray || length > ends.size()) return none;
  return length == 0 ? initial_version : ends[length - 1];
}

}  // namespace lockstep::history
