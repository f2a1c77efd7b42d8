#pragma once

#include <cstddef>
#include <future>
#include <vector>

namespace example {

/// Runs `work(index)` on `count` threads at once. When all have ended, throws what the first of them threw.
template <typename Work>
void run_threads(std::size_t count, const Work& work) {
  std::vector<std::future<void>> threads;
  threads.reserve(count);
  for (std::size_t index = 0; index < count; ++index) {
    threads.push_back(std::async(std::launch::async, [&work, index] { work(index); }));
  }
  for (auto& thread : threads) thread.get();
}

}  // namespace example
