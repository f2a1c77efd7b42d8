#pragma once

#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace lockstep::exploring {

/// Calls `work(0)` to `work(threads - 1)` at once, waits for them all, and rethrows what one of them threw.
template <class Work>
void in_parallel(unsigned threads, const Work& work) {
  std::exception_ptr thrown;
  std::mutex mutex;
  const auto guarded = [&](unsigned thread) {
    try {
      work(thread);
    } catch (...) {
      const std::scoped_lock lock(mutex);
      thrown = std::current_exception();
    }
  };
  {
    std::vector<std::jthread> helpers;
    for (unsigned thread = 1; thread < threads; ++thread) helpers.emplace_back(guarded, thread);
    guarded(0);
  }
  if (thrown) std::rethrow_exception(thrown);
}

}  // namespace lockstep::exploring
