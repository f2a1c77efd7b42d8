#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <utility>

namespace lockstep {

/// The name of a key, transaction or client: any bytes, compared as text.
/// Up to 15 bytes lie inline, so that most names copy, compare and hash as two machine words.
class Name {
 public:
  Name() = default;
  [[gnu::always_inline]] explicit Name(std::string_view text) {
    if (text.size() > inline_capacity) {
      allocate(text);
    } else {
      pack(text.data(), text.size());
    }
  }
  Name(const Name& other) : words_(other.words_) {
    if (other.on_heap()) allocate(other.text());
  }
  Name(Name&& other) noexcept : words_(std::exchange(other.words_, {})) {}
  Name& operator=(const Name& other) {
    if (!on_heap() && !other.on_heap()) {
      words_ = other.words_;
    } else if (this != &other) {
      *this = Name(other);
    }
    return *this;
  }
  Name& operator=(Name&& other) noexcept {
    std::swap(words_, other.words_);
    return *this;
  }
  [[gnu::always_inline]] ~Name() {
    if (on_heap()) delete[] heap();
  }

  /// Valid until this name is changed or moved.
  [[nodiscard]] std::string_view text() const {
    if (on_heap()) return {heap(), words_[1] & ~heap_flag};
    return {reinterpret_cast<const char*>(words_.data()), words_[1] >> size_shift};
  }
  [[nodiscard]] bool empty() const { return words_[1] == 0; }

  [[gnu::always_inline]] friend bool operator==(const Name& a, const Name& b) {
    return a.words_[1] == b.words_[1] && (a.words_[0] == b.words_[0] || (a.on_heap() && a.same_long_text(b)));
  }
  friend std::strong_ordering operator<=>(const Name& a, const Name& b) { return a.text() <=> b.text(); }

  [[gnu::always_inline]] friend std::size_t hash_value(const Name& name) {
    if (name.on_heap()) return name.long_hash();
    const std::uint64_t first = name.words_[0] * 0x9e3779b97f4a7c15U;
    const std::uint64_t both = (first ^ (first >> 32) ^ name.words_[1]) * 0xd6e8feb86659fd93U;
    return both ^ (both >> 32);
  }

 private:
  friend class Value;
  static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the size is the last byte of the second word");
  static constexpr std::size_t inline_capacity = 15;
  static constexpr int size_shift = 56;
  static constexpr std::uint64_t heap_flag = std::uint64_t{1} << 63;

  template <class Word>
  static std::uint64_t load(const char* bytes) {
    Word word;
    std::memcpy(&word, bytes, sizeof word);
    return word;
  }

  // Overlapping loads, because a memcpy of unknown size is a call and stalls the word reads after it.
  [[gnu::always_inline]] void pack(const char* bytes, std::size_t size) {
    std::uint64_t low = 0;
    std::uint64_t high = 0;
    if (size >= 8) {
      low = load<std::uint64_t>(bytes);
      high = load<std::uint64_t>(bytes + size - 8) >> 8 >> (8 * (15 - size));
    } else if (size >= 4) {
      low = load<std::uint32_t>(bytes) | load<std::uint32_t>(bytes + size - 4) << (8 * (size - 4));
    } else if (size > 0) {
      low = load<std::uint8_t>(bytes) | load<std::uint8_t>(bytes + size / 2) << (8 * (size / 2)) |
            load<std::uint8_t>(bytes + size - 1) << (8 * (size - 1));
    }
    words_ = {low, high | std::uint64_t{size} << size_shift};
  }

  void allocate(std::string_view text);
  [[nodiscard]] bool same_long_text(const Name& other) const;
  [[nodiscard]] std::size_t long_hash() const;
  [[nodiscard]] bool on_heap() const { return (words_[1] & heap_flag) != 0; }
  [[nodiscard]] char* heap() const {
    char* bytes = nullptr;
    std::memcpy(&bytes, words_.data(), sizeof bytes);
    return bytes;
  }

  std::array<std::uint64_t, 2> words_{};
};

/// For messages: the bare name, or quoted where it is empty or holds spaces or control characters.
std::string describe(const Name& name);

}  // namespace lockstep

template <>
struct std::hash<lockstep::Name> {
  std::size_t operator()(const lockstep::Name& name) const { return hash_value(name); }
};
