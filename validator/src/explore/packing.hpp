#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

// A state has room for the largest bounds, so most of it is zeros. It waits in the queue without them: each
// run of 64 words is a mask, then the words that are not zero.

namespace lockstep::exploring {

using Word = std::uint64_t;

class StatePacker {
 public:
  explicit StatePacker(std::size_t state_size)
      : size_(state_size),
        state_((size_ + sizeof(Word) - 1) / sizeof(Word)),
        packed_(2 * state_.size() + 1) {}

  /// Valid until the next `pack`.
  std::span<const Word> pack(std::span<const std::byte> state) {
    const std::size_t whole_words = size_ / sizeof(Word);
    const std::size_t words = state_.size();
    Word tail = 0;
    std::memcpy(&tail, state.data() + whole_words * sizeof(Word), size_ % sizeof(Word));
    Word* out = packed_.data();
    for (std::size_t first = 0; first < words; first += run_length) {
      Word* const mask_at = out++;
      Word mask = 0;
      const auto put = [&](std::size_t index, Word word) {
        *out = word;
        out += word != 0 ? 1 : 0;
        mask |= Word{word != 0} << (index % run_length);
      };
      const std::size_t end = std::min(first + run_length, whole_words);
      for (std::size_t index = first; index < end; ++index) {
        Word word = 0;
        std::memcpy(&word, state.data() + index * sizeof(Word), sizeof word);
        put(index, word);
      }
      if (end < first + run_length) put(end, tail);
      *mask_at = mask;
    }
    return {packed_.data(), out};
  }

  /// Reads one state and moves `packed` past it. Valid until the next `unpack`.
  std::span<const std::byte> unpack(const Word*& packed) {
    std::ranges::fill(state_, 0);
    for (std::size_t first = 0; first < state_.size(); first += run_length) {
      for (Word mask = *packed++; mask != 0; mask &= mask - 1)
        state_[first + std::countr_zero(mask)] = *packed++;
    }
    return std::as_bytes(std::span(state_)).first(size_);
  }

 private:
  static constexpr std::size_t run_length = 64;
  std::size_t size_;
  std::vector<Word> state_;
  std::vector<Word> packed_;
};

}  // namespace lockstep::exploring
