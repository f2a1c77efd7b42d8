#include "wiredtiger/oracle.hpp"

#include <algorithm>

namespace example::wiredtiger {

Timestamp Oracle::hold_read_ts(std::size_t thread, Timestamp lag) {
  const std::lock_guard lock(mutex_);
  const Timestamp newest = settled();
  return held_[thread].read_ts = std::max(newest - std::min(lag, newest - 1), oldest_);
}

Timestamp Oracle::hold_commit_ts(std::size_t thread) {
  const std::lock_guard lock(mutex_);
  return held_[thread].write_ts = ++clock_;
}

Timestamp Oracle::hold_prepare_ts(std::size_t thread) {
  const std::lock_guard lock(mutex_);
  prepared_.insert(++clock_);
  return held_[thread].write_ts = clock_;
}

void Oracle::release(std::size_t thread) {
  const std::lock_guard lock(mutex_);
  held_[thread] = {};
}

void Oracle::resolve(Timestamp prepare_ts) {
  const std::lock_guard lock(mutex_);
  prepared_.erase(prepare_ts);
}

std::optional<Timestamp> Oracle::advance_stable() {
  const std::lock_guard lock(mutex_);
  const Timestamp next = std::min(settled(), prepared_.empty() ? nothing : *prepared_.begin() - 1);
  if (next <= stable_) return std::nullopt;
  return stable_ = next;
}

std::optional<Timestamp> Oracle::advance_oldest() {
  const std::lock_guard lock(mutex_);
  Timestamp next = stable_;
  for (const Held& held : held_) next = std::min(next, held.read_ts);
  if (next <= oldest_) return std::nullopt;
  return oldest_ = next;
}

Timestamp Oracle::settled() const {
  Timestamp newest = clock_;
  for (const Held& held : held_) newest = std::min(newest, held.write_ts - 1);
  return newest;
}

}  // namespace example::wiredtiger
