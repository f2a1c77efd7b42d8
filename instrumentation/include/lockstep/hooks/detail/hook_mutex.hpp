#pragma once

#include <atomic>
#include <chrono>
#include <thread>

namespace lockstep::hooks::detail {

/// A recursive mutex for sections that last tens of nanoseconds. Unlocking is a plain store and wakes nobody:
/// a thread that has to wait polls, ever more slowly.
class HookMutex {
 public:
  void lock() {
    const std::thread::id self = std::this_thread::get_id();
    if (!take_for(self)) wait_for(self);
  }

  void unlock() {
    if (depth_ > 0) {
      --depth_;
    } else {
      owner_.store({}, std::memory_order_release);
    }
  }

 private:
  bool take_for(std::thread::id self) {
    std::thread::id nobody;
    return owner_.compare_exchange_strong(nobody, self, std::memory_order_acquire, std::memory_order_relaxed);
  }

  [[gnu::noinline]] void wait_for(std::thread::id self) {
    if (owner_.load(std::memory_order_relaxed) == self) {
      ++depth_;
      return;
    }
    constexpr int yields = 64;
    int attempts = 0;
    do {
      if (attempts < yields) {
        ++attempts;
        std::this_thread::yield();
      } else {
        std::this_thread::sleep_for(std::chrono::microseconds(50));
      }
    } while (owner_.load(std::memory_order_relaxed) != std::thread::id() || !take_for(self));
  }

  std::atomic<std::thread::id> owner_{std::thread::id()};
  unsigned depth_ = 0;
};

}  // namespace lockstep::hooks::detail
