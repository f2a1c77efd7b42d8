#pragma once

#include <cstdint>
#include <random>

namespace example {

/// The same seed gives the same choices with every standard library, which the distributions do not promise.
class Random {
 public:
  Random(std::uint64_t seed, std::uint64_t stream) {
    std::seed_seq sequence{seed & 0xffffffffU, seed >> 32, stream};
    generator_.seed(sequence);
  }

  std::uint64_t below(std::uint64_t limit) { return generator_() % limit; }
  bool one_in(std::uint64_t count) { return below(count) == 0; }

 private:
  std::mt19937_64 generator_;
};

}  // namespace example
