#include "wiredtiger/worker.hpp"

namespace example::wiredtiger {

Worker::Worker(const Shape& shape, std::size_t thread, Engine& engine, Oracle& oracle,
               lockstep::hooks::Recorder& trace)
    : shape_(shape),
      thread_(thread),
      narrow_(shape.threads > 1 && !shape.wide_writes),
      random_(shape.seed, thread),
      client_(engine, oracle, trace, thread, shape.threads > 0),
      slots_((shape.sessions + shape.workers() - 1 - thread) / shape.workers()) {
  for (Slot& slot : slots_) {
    slot.txn.session = engine.open_session();
    idle_.push_back(&slot);
  }
}

void Worker::step() {
  if (!idle_.empty()) {
    begin(*idle_.back());
    idle_.pop_back();
    return;
  }
  if (thread_ == 0 && random_.one_in(50) &&
      (random_.one_in(2) ? client_.advance_stable() : client_.advance_oldest()))
    return;
  Slot& slot = slots_[random_.below(slots_.size())];
  if (slot.operations_left > 0 && !slot.doomed) {
    operate(slot);
  } else if (end(slot)) {
    idle_.push_back(&slot);
  }
}

void Worker::begin(Slot& slot) {
  slot.txn.name = unique_name('t', transactions_);
  slot.ignore_prepare = pick_mode();
  slot.operations_left = 1 + random_.below(8);
  slot.doomed = slot.wrote_shared_key = false;
  client_.begin(slot.txn, random_.one_in(4) ? random_.below(8) : 0, slot.ignore_prepare);
}

void Worker::operate(Slot& slot) {
  --slot.operations_left;
  if (slot.ignore_prepare != IgnorePrepare::yes && random_.one_in(3)) return change(slot);
  if (!slot.txn.keys_written.empty() && random_.one_in(8))
    return client_.read(slot.txn, slot.txn.keys_written.back());
  client_.read(slot.txn,
               narrow_ && random_.one_in(4) ? key_of_thread(random_.below(shape_.threads)) : shared_key());
}

void Worker::change(Slot& slot) {
  const std::string key = narrow_ && slot.wrote_shared_key ? key_of_thread(thread_) : shared_key();
  const bool removes = slot.ignore_prepare == IgnorePrepare::no && random_.one_in(6);
  const Status status =
      removes ? client_.remove(slot.txn, key) : client_.write(slot.txn, key, unique_name('v', values_));
  if (status == Status::ok) slot.wrote_shared_key = true;
  if (status == Status::rollback) slot.doomed = true;
}

/// Takes one step towards the transaction's end, and says whether that was the last.
bool Worker::end(Slot& slot) {
  Transaction& txn = slot.txn;
  const std::size_t writes = txn.keys_written.size();
  if (slot.doomed || random_.one_in(12)) {
    client_.abort(txn);
  } else if (txn.prepare_ts) {
    // At its prepare timestamp, a commit appears in snapshots that were taken before it.
    const bool backdated = shape_.prepares != Prepares::honour && random_.one_in(2);
    client_.commit(txn, backdated ? txn.prepare_ts : std::nullopt);
  } else if (writes > 0 && (writes == 1 || !narrow_) && random_.one_in(2)) {
    client_.prepare(txn);
    return false;
  } else if (writes == 0 && !random_.one_in(4)) {
    client_.commit_without_timestamp(txn);
  } else {
    client_.commit(txn, std::nullopt);
  }
  return true;
}

IgnorePrepare Worker::pick_mode() {
  if (shape_.prepares == Prepares::honour) return IgnorePrepare::no;
  if (shape_.prepares == Prepares::mixed && !random_.one_in(3)) return IgnorePrepare::no;
  return random_.one_in(3) ? IgnorePrepare::yes : IgnorePrepare::force;
}

std::string Worker::shared_key() { return 'k' + std::to_string(random_.below(shape_.keys)); }

/// A key that any thread reads and only this one writes.
std::string Worker::key_of_thread(std::size_t thread) {
  return 'p' + std::to_string(thread) + static_cast<char>('a' + random_.below(8));
}

std::string Worker::unique_name(char prefix, std::uint64_t& counter) const {
  return prefix + std::to_string(counter++ * shape_.workers() + thread_ + 1);
}

}  // namespace example::wiredtiger
