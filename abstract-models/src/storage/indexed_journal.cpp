// How the indexed store takes steps back.

#include "lockstep/storage/indexed.hpp"

namespace lockstep::storage {

std::size_t IndexedStore::save() {
  if (until_sweep_ == 0 && !journalling_) sweep();
  journalling_ = true;
  return forgotten_ + journal_.size();
}

void IndexedStore::restore(std::size_t saved) {
  for (; forgotten_ + journal_.size() > saved; journal_.pop_back()) undo(journal_.back());
}

void IndexedStore::forget_before(std::size_t saved) {
  for (; forgotten_ < saved; ++forgotten_, journal_.pop_front()) {
    if (const auto* closed = std::get_if<Closed>(&journal_.front())) spare_txns_.push_back(closed->txn);
  }
}

void IndexedStore::forget() {
  forget_before(forgotten_ + journal_.size());
  journalling_ = false;
}

void IndexedStore::undo(Change& change) {
  if (const auto* opened = std::get_if<Opened>(&change)) {
    dismiss(*opened->txn);
    spare_txns_.push_back(opened->txn);
  } else if (const auto* doomed = std::get_if<Doomed>(&change)) {
    doomed->txn->doomed = false;
  } else if (const auto* held = std::get_if<Held>(&change)) {
    held->txn->writes.back().key->holder = nullptr;
    held->txn->writes.pop_back();
  } else if (auto* overwritten = std::get_if<Overwritten>(&change)) {
    const Key& entry = *overwritten->old.key;
    entry.holder->writes[entry.held] = std::move(overwritten->old);
  } else if (const auto* prepared = std::get_if<Prepared>(&change)) {
    prepared->txn->prepared = false;
    log_.pop();
  } else if (const auto* closed = std::get_if<Closed>(&change)) {
    enrol(*closed->txn);
    std::uint32_t place = 0;
    for (const PendingWrite& write : closed->txn->writes) {
      write.key->holder = closed->txn;
      write.key->held = place++;
      if (closed->logged) write.key->versions.pop_back();
    }
    if (closed->logged) log_.pop();
  } else if (const auto* marked = std::get_if<Marked>(&change)) {
    *marked->mark = marked->old;
  } else if (auto* recomputed = std::get_if<Recomputed>(&change)) {
    durable_ = {recomputed->ts, std::move(recomputed->txn), recomputed->origin, true};
  } else {
    RolledBack& dropped = *std::get<std::unique_ptr<RolledBack>>(change);
    log_ = std::move(dropped.log);
    rolled_back_at_ = dropped.previous;
    for (auto& versions = dropped.versions; !versions.empty(); versions.pop_back()) {
      versions.back().first->versions.push_back(std::move(versions.back().second));
    }
    // Stable may now be taken back too, so every key that the rollback visited is a candidate again.
    for (Key* entry : dropped.visited) {
      if (!std::exchange(entry->unstable, true)) unstable_keys_.push_back(entry);
    }
  }
}

}  // namespace lockstep::storage
