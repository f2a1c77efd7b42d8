#include "lockstep/storage/ordering.hpp"

#include <cinttypes>
#include <cstdio>

namespace lockstep::storage {
namespace {

using Action = Model::Action;
using Db = IndexedStore;

template <template <class> class Kind>
const Kind<Db>* as(const Action& action) {
  return std::get_if<Kind<Db>>(&action);
}

/// A read, write or removal.
struct Access {
  const Name* key = nullptr;
  Status status = Status::ok;
  bool changes = false;
};

Access access_of(const Action& action) {
  if (const auto* read = as<Read>(action)) return {&read->key, read->status, false};
  if (const auto* write = as<Write>(action)) return {&write->key, write->status, true};
  if (const auto* remove = as<Remove>(action)) return {&remove->key, remove->status, true};
  return {};
}

const Name* ended_by(const Action& action) {
  if (const auto* commit = as<Commit>(action)) return &commit->txn;
  const auto* abort = as<Abort>(action);
  return abort == nullptr ? nullptr : &abort->txn;
}

Timestamp claimed_timestamp(const Claim& claim) {
  if (const auto plain = claim.value.as_integer()) return static_cast<std::uint64_t>(*plain);
  Timestamp ts;
  const std::string text = to_string(claim.value);
  std::sscanf(text.c_str() + (text.front() == '[' ? 1 : 0), "%" SCNu64 ",%" SCNu64, &ts.high, &ts.low);
  return ts;
}

/// The step that `first` might block, and the questions asked about it.
struct Other {
  const Db& store;
  const Action& action;
  std::span<const Claim> claims;
  bool is_next;

  [[nodiscard]] bool prepares_up_to(const Timestamp& ts) const {
    const auto* prepare = as<Prepare>(action);
    return prepare != nullptr && prepare->prepare_ts <= ts;
  }
  [[nodiscard]] bool commits_up_to(const Timestamp& ts) const {
    const auto* commit = as<Commit>(action);
    return commit != nullptr && commit->commit_ts && commit->commit_ts <= ts;
  }
  [[nodiscard]] bool may_commit_unprepared_up_to(const Timestamp& ts) const {
    return commits_up_to(ts) && !(is_next && store.prepared(as<Commit>(action)->txn));
  }
  [[nodiscard]] bool must_log_below(const Timestamp& ts) const {
    return !store.lifts.any_commit_order && may_commit_unprepared_up_to(ts);
  }
  [[nodiscard]] bool is_held(const Name* key, const Name& txn) const {
    if (key == nullptr) return false;
    const auto& writes = store.txn(txn).writes;
    if (writes.size() > 4) return store.key(*key).holder == &store.txn(txn);
    return std::any_of(writes.begin(), writes.end(),
                       [&](const auto& write) { return write.key->name == *key; });
  }
  [[nodiscard]] bool claims_any(auto matches) const {
    return std::any_of(claims.begin(), claims.end(), matches);
  }
};

bool blocks(const Begin<Db>& first, const Other& other) {
  return other.prepares_up_to(first.read_ts) || other.may_commit_unprepared_up_to(first.read_ts) ||
         other.claims_any(
             [&](const Claim& claim) { return !claim.key && other.store.all_durable_is_stale(); });
}

bool blocks(const Read<Db>&, const Other&) { return false; }

bool blocks_by_holding(const Name& key, Status status, const Other& other) {
  const Access access = access_of(other.action);
  return status == Status::ok && access.changes && access.status != Status::rollback && *access.key == key;
}

bool blocks(const Write<Db>& first, const Other& other) {
  return blocks_by_holding(first.key, first.status, other);
}

bool blocks(const Remove<Db>& first, const Other& other) {
  return blocks_by_holding(first.key, first.status, other);
}

bool blocks(const Prepare<Db>& first, const Other& other) {
  const Access access = access_of(other.action);
  return other.must_log_below(first.prepare_ts) || (!access.changes && other.is_held(access.key, first.txn));
}

bool blocks(const Commit<Db>& first, const Other& other) {
  if (!first.commit_ts) return false;
  const Timestamp& ts = *first.commit_ts;
  return other.must_log_below(ts) || other.is_held(access_of(other.action).key, first.txn) ||
         other.claims_any([&](const Claim& claim) {
           if (claim.key) return other.is_held(&*claim.key, first.txn);
           return claimed_timestamp(claim) < ts || other.store.all_durable_is_stale();
         });
}

bool blocks(const Abort<Db>& first, const Other& other) {
  const Access access = access_of(other.action);
  const bool needs_holder = access.status == Status::rollback || access.status == Status::prepare_conflict;
  return needs_holder && other.is_held(access.key, first.txn);
}

bool blocks(const SetStable<Db>& first, const Other& other) {
  const auto* stable = as<SetStable>(other.action);
  return other.prepares_up_to(first.ts) || other.commits_up_to(first.ts) ||
         (stable != nullptr && stable->ts <= first.ts);
}

bool blocks(const SetOldest<Db>& first, const Other& other) {
  const auto* begin = as<Begin>(other.action);
  const auto* oldest = as<SetOldest>(other.action);
  return (begin != nullptr && begin->read_ts < first.ts) || (oldest != nullptr && oldest->ts <= first.ts);
}

bool blocks(const RollbackToStable<Db>&, const Other&) { return true; }

bool is_any_of(const auto& clause, const auto&... rules) { return ((clause.name == rules.name) || ...); }

}  // namespace

bool Model::Ordering::read_only(const Action& action) {
  const Access access = access_of(action);
  if (access.key == nullptr || access.status == Status::rollback) return false;
  return !access.changes || access.status != Status::ok;
}

bool Model::Ordering::may_block(const Store& store, const Action& first, const Action& other,
                                std::span<const Claim> claims, bool other_is_next) {
  if (!order_free(other)) return true;
  return std::visit(
      [&](const auto& step) {
        return blocks(step, Other{store, other, claims, other_is_next});
      },
      first);
}

Model::Ordering::Enablers::Enablers(const Store& store, const Action& refused, std::span<const Claim> claims)
    : store_(&store) {
  std::visit(
      [&](const auto& action) {
        if (allows(store, action)) {
          claims_ = claims;
        } else {
          find(action);
        }
      },
      refused);
}

/// Every clause that is not named here stays false: it is about the step's own transaction, or about a
/// mark or a log that only rises while that transaction is active.
template <class Refused>
void Model::Ordering::Enablers::find(const Refused& refused) {
  const Store& store = *store_;
  bool for_ever = false;
  for_each_clause<Refused>([&](const auto& clause) {
    if (clause.holds(store, refused)) return;
    if (is_any_of(clause, rule::prepare_above_readers, rule::commit_above_readers, rule::nothing_active)) {
      ends_ = store.readers().rbegin()->second->name;
    } else if (is_any_of(clause, rule::oldest_within_stable, rule::stable_set)) {
      stable_ = true;
    } else if (!is_any_of(clause, rule::prepare_conflict, rule::read_value, rule::write_conflict,
                          rule::needless_rollback, rule::remove_status)) {
      for_ever = true;
    } else if constexpr (requires { refused.key; }) {
      key_ = refused.key;
      for_ever = for_ever || (is_any_of(clause, rule::write_conflict) &&
                              Store::overtaken(store.txn(refused.txn), store.key(refused.key)));
    }
  });
  if (!for_ever) return;
  ends_ = key_ = std::nullopt;
  stable_ = false;
}

bool Model::Ordering::Enablers::changes_key(const Action& step, const Name& key) const {
  if (const Access access = access_of(step); access.key != nullptr) {
    return access.changes && access.status == Status::ok && *access.key == key;
  }
  const Name* txn = as<Prepare>(step) != nullptr ? &as<Prepare>(step)->txn : ended_by(step);
  const Store::Txn* holder = txn == nullptr ? nullptr : store_->key(key).holder;
  return holder != nullptr && holder->name == *txn;
}

bool Model::Ordering::Enablers::changes_claim(const Action& step, const Claim& claim) const {
  if (!order_free(step)) return true;
  if (claim.key) return changes_key(step, *claim.key);
  const auto* commit = as<Commit>(step);
  if (store_->all_durable_is_stale()) return commit != nullptr || as<Begin>(step) != nullptr;
  return commit != nullptr && commit->commit_ts == claimed_timestamp(claim);
}

bool Model::Ordering::Enablers::include(const Action& step) const {
  if (const Name* ended = ended_by(step); ended != nullptr && ends_ == *ended) return true;
  if (key_ && changes_key(step, *key_)) return true;
  if (stable_ && as<SetStable>(step) != nullptr) return true;
  return std::any_of(claims_.begin(), claims_.end(),
                     [&](const Claim& claim) { return changes_claim(step, claim); });
}

}  // namespace lockstep::storage
