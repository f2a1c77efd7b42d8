#pragma once

#include <array>
#include <cstddef>

#include "lockstep/kvs/store.hpp"

namespace lockstep::kvs {

/// A level's execution test on one state of a Store, which must outlive it and stay as it is.
/// It works out the level's relation once, so ask one guard about many commits.
template <class Store>
class Guard {
 public:
  using Bool = typename Store::Bool;
  using View = typename Store::View;
  using Transaction = typename Store::Transaction;

  Guard(const Store& store, Level level)
      : store_(store), test_(execution_test(level)), paths_(store.transitive(relation())) {}

  [[nodiscard]] Bool view_committed(const View& view) const {
    return contains(select([&](std::size_t t) { return store_.is_writer(t); }), view);
  }
  [[nodiscard]] Bool view_kept(const Transaction& txn, const View& view) const {
    return contains(view, store_.kept_by(txn.client));
  }
  [[nodiscard]] Bool view_complete(const Transaction& txn, const View& view) const {
    return contains(view, demanded(txn));
  }
  [[nodiscard]] Bool view_closed(const View& view) const { return contains(view, closure(view)); }
  [[nodiscard]] Bool read_value(const Transaction& txn, const View& view) const {
    return !store_.any_key([&](std::size_t k) {
      return !(txn.reads[k] == Store::unread() || txn.reads[k] == store_.newest(view, k));
    });
  }

  /// In the order of `commit_clauses`.
  [[nodiscard]] std::array<Bool, commit_clauses.size()> clauses(const Transaction& txn,
                                                                const View& view) const {
    return {view_committed(view), view_kept(txn, view), view_complete(txn, view), view_closed(view),
            read_value(txn, view)};
  }
  [[nodiscard]] Bool allows(const Transaction& txn, const View& view) const {
    return view_committed(view) && view_kept(txn, view) && view_complete(txn, view) && view_closed(view) &&
           read_value(txn, view);
  }

  /// The least closed view that holds what was read, what is kept and what the level demands.
  [[nodiscard]] View least_view(const Transaction& txn) const {
    const View kept = store_.kept_by(txn.client);
    const View wanted = demanded(txn);
    return closure(select([&](std::size_t t) {
      return kept[t] || wanted[t] ||
             store_.any_key([&](std::size_t k) { return txn.reads[k] == Store::version_of(t); });
    }));
  }

  /// The guard where no view is given, for a commit into the free slot `t`.
  /// `ser` then asks only for some serial order, which need not be the order of commits.
  [[nodiscard]] Bool allows_inferred(std::size_t t, const Transaction& txn) const {
    const View view = least_view(txn);
    if (test_.level != Level::ser) return view_committed(view) && read_value(txn, view);
    Store after = store_;
    after.commit(Level::ser, t, txn, view);
    return view_committed(view) && after.serializable();
  }

  /// The view, and every writer that a path of the level's relation leads from into it.
  [[nodiscard]] View closure(const View& view) const {
    return select([&](std::size_t s) {
      Bool reached = Bool(false);
      for (std::size_t t = 0; t < store_.txns(); ++t) reached = reached || (view[t] && paths_[s][t]);
      return view[s] || (reached && store_.is_writer(s));
    });
  }

 private:
  using Relation = typename Store::Relation;

  [[nodiscard]] Relation relation() const {
    const auto so = [&](std::size_t s, std::size_t t) { return store_.so(s, t); };
    const auto wr = [&](std::size_t s, std::size_t t) { return store_.wr(s, t); };
    const auto ww = [&](std::size_t s, std::size_t t) { return store_.ww(s, t); };
    const auto rw = [&](std::size_t s, std::size_t t) { return store_.rw(s, t); };
    switch (test_.closure) {
      case Closure::none:
        break;
      case Closure::monotonic_writes:
        return store_.tabulate(both(so, ww));
      case Closure::writes_follow_reads:
        return store_.tabulate(then_maybe(wr, both(so, rw)));
      case Closure::causal:
        return store_.tabulate(either(so, wr));
      case Closure::dependencies:
        return store_.tabulate(either(either(so, wr), ww));
      case Closure::prefix:
        return store_.tabulate(either(then_maybe(either(so, wr), rw), ww));
      case Closure::snapshot:
        return store_.tabulate(then_maybe(either(either(so, wr), ww), rw));
    }
    return store_.tabulate([](std::size_t, std::size_t) { return Bool(false); });
  }

  template <class A, class B>
  static auto both(const A& a, const B& b) {
    return [a, b](std::size_t s, std::size_t t) -> Bool { return a(s, t) && b(s, t); };
  }
  template <class A, class B>
  static auto either(const A& a, const B& b) {
    return [a, b](std::size_t s, std::size_t t) -> Bool { return a(s, t) || b(s, t); };
  }
  /// `a ; b?`
  template <class A, class B>
  [[nodiscard]] auto then_maybe(const A& a, const B& b) const {
    return [first = store_.tabulate(a), second = store_.tabulate(b), txns = store_.txns()](std::size_t s,
                                                                                           std::size_t t) {
      Bool related = first[s][t];
      for (std::size_t via = 0; via < txns; ++via) related = related || (first[s][via] && second[via][t]);
      return related;
    };
  }

  [[nodiscard]] View demanded(const Transaction& txn) const {
    return select([&](std::size_t t) -> Bool {
      if (test_.holds == Holds::nothing) return Bool(false);
      if (test_.holds == Holds::everything) return store_.is_writer(t);
      return store_.any_key([&](std::size_t k) { return txn.writes[k] && store_.wrote(t, k); });
    });
  }

  template <class Predicate>
  [[nodiscard]] View select(const Predicate& holds) const {
    View view = Store::empty_view();
    for (std::size_t t = 0; t < store_.txns(); ++t) view[t] = holds(t);
    return view;
  }

  [[nodiscard]] Bool contains(const View& whole, const View& part) const {
    Bool all = Bool(true);
    for (std::size_t t = 0; t < store_.txns(); ++t) all = all && implies(part[t], whole[t]);
    return all;
  }

  const Store& store_;
  const ExecutionTest& test_;
  Relation paths_;
};

}  // namespace lockstep::kvs
