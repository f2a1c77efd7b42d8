#pragma once

#include <array>
#include <cstddef>

#include "lockstep/kvs/level.hpp"
#include "lockstep/model/logic.hpp"

namespace lockstep::kvs {

namespace detail {
template <class T, std::size_t size>
constexpr std::array<T, size> filled(const T& value) {
  std::array<T, size> cells{};
  cells.fill(value);
  return cells;
}
}  // namespace detail

/// The centralised key-value store, bounded, over the domain `D`. A transaction is a slot and writes its
/// own name, so a version is a writer and a key. With plain values it is trivially copyable.
template <class D, std::size_t most_txns, std::size_t most_keys>
struct Store {
  using Bool = typename D::Bool;
  using Int = typename D::Int;
  /// A set of writers. The initial versions are in every view.
  using View = std::array<Bool, most_txns>;
  using Relation = std::array<View, most_txns>;

  // What a fingerprint's read of a key may be.
  static Int unread() { return Int(0); }
  static Int initial() { return Int(1); }
  static Int version_of(std::size_t writer) { return Int(static_cast<int>(writer) + 2); }

  static View empty_view() { return detail::filled<Bool, most_txns>(Bool(false)); }

  /// A client and a fingerprint.
  struct Transaction {
    Int client = Int(0);
    std::array<Int, most_keys> reads = detail::filled<Int, most_keys>(unread());
    std::array<Bool, most_keys> writes = detail::filled<Bool, most_keys>(Bool(false));
  };

  struct Slot : Transaction {
    Bool committed = Bool(false);
    Int rank = Int(0);         ///< committed slots differ in it; it orders every key's versions
    View kept = empty_view();  ///< what the client carried away from this commit
  };

  Store(std::size_t txns, std::size_t keys) : txns_(txns), keys_(keys) {}

  [[nodiscard]] std::size_t txns() const { return txns_; }
  [[nodiscard]] std::size_t keys() const { return keys_; }

  /// The update: where `happens`, puts the transaction in the free slot `t`, after all the others.
  void commit(Level level, std::size_t t, const Transaction& txn, const View& view,
              const Bool& happens = Bool(true)) {
    Int rank = Int(0);
    for (std::size_t s = 0; s < txns(); ++s) {
      set_if(slots[s].committed && rank <= slots[s].rank, rank, slots[s].rank + Int(1));
    }
    place(level, t, txn, view, rank, happens);
  }

  /// The same at a given rank, to build a whole execution whose order is itself a term.
  void place(Level level, std::size_t t, const Transaction& txn, const View& view, const Int& rank,
             const Bool& happens) {
    const ExecutionTest& test = execution_test(level);
    Slot& slot = slots[t];
    set_if(happens, slot.committed, Bool(true));
    set_if(happens, slot.rank, rank);
    set_if(happens, slot.client, txn.client);
    for (std::size_t k = 0; k < keys(); ++k) {
      set_if(happens, slot.reads[k], txn.reads[k]);
      set_if(happens, slot.writes[k], txn.writes[k]);
    }
    for (std::size_t s = 0; test.keeps_view() && s < txns(); ++s) set_if(happens, slot.kept[s], view[s]);
    if (test.keeps_own_writes()) set_if(happens, slot.kept[t], is_writer(t));
  }

  /// The store as it was when `t` was about to commit.
  [[nodiscard]] Store before(std::size_t t) const {
    Store earlier = *this;
    for (std::size_t s = 0; s < txns(); ++s) {
      earlier.slots[s].committed = slots[s].committed && slots[s].rank < slots[t].rank;
    }
    return earlier;
  }

  [[nodiscard]] Bool wrote(std::size_t t, std::size_t key) const {
    return slots[t].committed && slots[t].writes[key];
  }
  [[nodiscard]] Bool is_writer(std::size_t t) const {
    return any_key([&](std::size_t k) { return wrote(t, k); });
  }
  [[nodiscard]] Bool precedes(std::size_t s, std::size_t t) const {
    return slots[s].committed && slots[t].committed && slots[s].rank < slots[t].rank;
  }

  [[nodiscard]] Bool so(std::size_t s, std::size_t t) const {
    return precedes(s, t) && slots[s].client == slots[t].client;
  }
  [[nodiscard]] Bool wr(std::size_t s, std::size_t t) const {
    return slots[t].committed &&
           any_key([&](std::size_t k) { return wrote(s, k) && slots[t].reads[k] == version_of(s); });
  }
  [[nodiscard]] Bool ww(std::size_t s, std::size_t t) const {
    return precedes(s, t) && any_key([&](std::size_t k) { return wrote(s, k) && wrote(t, k); });
  }
  [[nodiscard]] Bool rw(std::size_t s, std::size_t t) const {
    if (s == t) return Bool(false);
    return slots[s].committed && any_key([&](std::size_t k) {
             Bool older = slots[s].reads[k] == initial();
             for (std::size_t w = 0; w < txns(); ++w) {
               older = older || (slots[s].reads[k] == version_of(w) && precedes(w, t));
             }
             return older && wrote(t, k);
           });
  }

  /// What the client must have in its next view.
  [[nodiscard]] View kept_by(const Int& client) const {
    View kept = empty_view();
    for (std::size_t t = 0; t < txns(); ++t) {
      const Bool own = slots[t].committed && slots[t].client == client;
      for (std::size_t s = 0; s < txns(); ++s) kept[s] = kept[s] || (own && slots[t].kept[s]);
    }
    return kept;
  }

  /// The newest version of the key in the view: what a read must return.
  [[nodiscard]] Int newest(const View& view, std::size_t key) const {
    Int version = initial();
    Int rank = Int(0);
    for (std::size_t t = 0; t < txns(); ++t) {
      const Bool newer = view[t] && wrote(t, key) && (version == initial() || rank < slots[t].rank);
      set_if(newer, version, version_of(t));
      set_if(newer, rank, slots[t].rank);
    }
    return version;
  }

  /// The pairs that satisfy `related(s, t)`, as `relation[s][t]`.
  template <class Related>
  [[nodiscard]] Relation tabulate(const Related& related) const {
    Relation relation = detail::filled<View, most_txns>(empty_view());
    for (std::size_t s = 0; s < txns(); ++s) {
      for (std::size_t t = 0; t < txns(); ++t) relation[s][t] = related(s, t);
    }
    return relation;
  }

  [[nodiscard]] Relation transitive(Relation relation) const {
    for (std::size_t via = 0; via < txns(); ++via) {
      for (std::size_t s = 0; s < txns(); ++s) {
        for (std::size_t t = 0; t < txns(); ++t) {
          if (s != via && t != via) relation[s][t] = relation[s][t] || (relation[s][via] && relation[via][t]);
        }
      }
    }
    return relation;
  }

  /// Whether SO ∪ WR ∪ WW ∪ RW has no cycle.
  [[nodiscard]] Bool serializable() const {
    const Relation paths = transitive(
        tabulate([&](std::size_t s, std::size_t t) { return so(s, t) || wr(s, t) || ww(s, t) || rw(s, t); }));
    Bool acyclic = Bool(true);
    for (std::size_t t = 0; t < txns(); ++t) acyclic = acyclic && !paths[t][t];
    return acyclic;
  }

  template <class Predicate>
  [[nodiscard]] Bool any_key(const Predicate& holds) const {
    Bool some = Bool(false);
    for (std::size_t k = 0; k < keys(); ++k) some = some || holds(k);
    return some;
  }

  std::array<Slot, most_txns> slots{};

 private:
  static_assert(most_txns <= 120 && most_keys <= 255, "plain values are bytes");
  std::uint8_t txns_;
  std::uint8_t keys_;
};

}  // namespace lockstep::kvs
