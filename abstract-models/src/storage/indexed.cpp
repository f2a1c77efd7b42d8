#include "lockstep/storage/indexed.hpp"

#include <utility>

namespace lockstep::storage {

IndexedStore::IndexedStore(Lifts lifted, std::size_t sweep_period)
    : lifts(lifted), sweep_period_(sweep_period), until_sweep_(sweep_period) {}

IndexedStore::Txn* IndexedStore::look_up_txn(const Name& t) const {
  const auto found = txns_.find(t);
  return last_txn_ = found == txns_.end() ? blank(blank_txn_, t) : found->second;
}

IndexedStore::Key* IndexedStore::look_up_key(const Name& k) const {
  const auto found = keys_.find(k);
  return last_key_ = found == keys_.end() ? blank(blank_key_, k) : found->second.get();
}

void IndexedStore::open(const Name& t, const Timestamp& read_ts, IgnorePrepare mode) {
  if (until_sweep_ == 0 && !journalling_) sweep();
  if (spare_txns_.empty()) spare_txns_.push_back(&txn_pool_.emplace_back());
  Txn& txn = *spare_txns_.back();
  spare_txns_.pop_back();
  txn.name = t;
  txn.read_ts = read_ts;
  txn.mode = mode;
  txn.prepared = txn.doomed = false;
  txn.begun_at = now_;
  txn.writes.clear();
  enrol(txn);
  if (journalling_) journal_.emplace_back(Opened{&txn});
}

void IndexedStore::enrol(Txn& txn) {
  txn.active = true;
  txns_.emplace(txn.name, &txn);
  last_txn_ = &txn;
  if (spare_readers_.empty()) {
    txn.reader = readers_.emplace_hint(readers_.end(), txn.read_ts, &txn);
    return;
  }
  Readers::node_type& node = spare_readers_.back();
  node.key() = txn.read_ts;
  node.mapped() = &txn;
  txn.reader = readers_.insert(readers_.end(), std::move(node));
  spare_readers_.pop_back();
}

void IndexedStore::dismiss(Txn& txn) {
  txn.active = false;
  txns_.erase(txn.name);
  last_txn_ = blank(blank_txn_, txn.name);
  spare_readers_.push_back(readers_.extract(txn.reader));
}

void IndexedStore::doom(const Name& t) {
  Txn* txn = find_txn(t);
  txn->doomed = true;
  txn->doomed_at = now_;
  if (journalling_) journal_.emplace_back(Doomed{txn});
}

void IndexedStore::put_if(bool accepted, const Name& t, const Name& k, const Value& value) {
  if (!accepted) return;
  Txn* txn = find_txn(t);
  Key* entry = find_key(k);
  if (entry == &blank_key_) {
    entry = last_key_ = keys_.emplace(k, std::make_unique<Key>()).first->second.get();
    entry->name = k;
    if (until_sweep_ > 0) --until_sweep_;
  }
  if (entry->holder == txn) {
    PendingWrite old = std::exchange(txn->writes[entry->held], {entry, value, now_});
    if (journalling_) journal_.emplace_back(Overwritten{std::move(old)});
    return;
  }
  entry->holder = txn;
  entry->held = static_cast<std::uint32_t>(txn->writes.size());
  txn->writes.push_back({entry, value, now_});
  if (journalling_) journal_.emplace_back(Held{txn});
}

void IndexedStore::prepare(const Name& t, const Timestamp& ts) {
  Txn* txn = find_txn(t);
  txn->prepared = true;
  txn->prepare_ts = ts;
  txn->prepared_at = now_;
  log_.append({ts, t, now_, false});
  if (until_sweep_ > 0) --until_sweep_;
  if (journalling_) journal_.emplace_back(Prepared{txn});
}

void IndexedStore::commit(const Name& t, const Mark& ts) {
  Txn& txn = *find_txn(t);
  if (ts) {
    const Origin prepared_at = txn.prepared ? txn.prepared_at : Origin{};
    for (const PendingWrite& write : txn.writes) {
      add_version(*write.key, {*ts, write.value, t, write.origin, now_, prepared_at});
    }
    log_.append({*ts, t, now_, true});
    until_sweep_ -= std::min(until_sweep_, txn.writes.size() + 1);
  }
  close(txn, true, ts.has_value());
}

void IndexedStore::add_version(Key& entry, Version version) {
  entry.versions.push_back(std::move(version));
  if (!std::exchange(entry.unstable, true)) unstable_keys_.push_back(&entry);
}

void IndexedStore::abort(const Name& t) {
  Txn& txn = *find_txn(t);
  for (const PendingWrite& write : txn.writes) {
    discarded_.add({{t, now_, false}, write.key->name, write.value, write.origin});
  }
  close(txn, false, false);
}

void IndexedStore::close(Txn& txn, bool committed, bool logged) {
  for (const PendingWrite& write : txn.writes) write.key->holder = nullptr;
  endings_.add({txn.name, now_, committed});
  dismiss(txn);
  if (journalling_) {
    journal_.emplace_back(Closed{&txn, logged});
  } else {
    spare_txns_.push_back(&txn);
  }
}

bool IndexedStore::all_durable_is_stale() const {
  const Log::Entry* newest = log_.newest_commit();
  return durable_.ts != (newest == nullptr ? zero() : newest->ts);
}

void IndexedStore::recompute_all_durable_if(bool due) {
  if (!due || !all_durable_is_stale()) return;
  if (journalling_) journal_.emplace_back(Recomputed{durable_.ts, durable_.txn, durable_.origin});
  durable_ = log_.newest_commit() == nullptr ? Log::Entry{} : *log_.newest_commit();
}

void IndexedStore::set_mark(SetMark& mark, const Timestamp& ts) {
  if (journalling_) journal_.emplace_back(Marked{&mark, mark});
  mark = {ts, now_};
}

void IndexedStore::drop_log_above_stable() {
  const Timestamp stable = stable_.ts.value_or(zero());
  auto dropped = std::make_unique<RolledBack>();
  dropped->log = std::exchange(log_, log_.up_to(stable));
  dropped->previous = std::exchange(rolled_back_at_, now_);
  dropped->visited = std::exchange(unstable_keys_, {});
  for (Key* entry : dropped->visited) {
    entry->unstable = false;
    for (auto& versions = entry->versions; !versions.empty() && versions.back().ts > stable;
         versions.pop_back()) {
      if (journalling_) dropped->versions.emplace_back(entry, std::move(versions.back()));
    }
  }
  if (journalling_) journal_.emplace_back(std::move(dropped));
}

const IndexedStore::Ending* IndexedStore::recent_ending(const Name& t) const {
  return endings_.newest_where([&](const Ending& ending) { return ending.txn == t; });
}

const IndexedStore::Discarded* IndexedStore::recently_discarded(const Name& k, const Value& value) const {
  return discarded_.newest_where(
      [&](const Discarded& write) { return write.key == k && write.value == value; });
}

}  // namespace lockstep::storage
