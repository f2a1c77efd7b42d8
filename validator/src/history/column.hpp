#pragma once

#include <cstdint>
#include <type_traits>
#include <vector>

namespace lockstep::history {

/// The number of a transaction, key, client, read, write, position or node.
using Index = std::uint32_t;
constexpr Index none = UINT32_MAX;

/// The indices from `first` up to, but not including, `last`.
struct Range {
  struct Iterator {
    Index at;
    Index operator*() const { return at; }
    void operator++() { ++at; }
    bool operator!=(const Iterator& other) const { return at < other.at; }
  };
  [[nodiscard]] Iterator begin() const { return {first}; }
  [[nodiscard]] Iterator end() const { return {last}; }
  [[nodiscard]] Index size() const { return last - first; }
  [[nodiscard]] bool empty() const { return first == last; }

  Index first = 0;
  Index last = 0;
};

inline Range below(std::size_t count) { return {0, static_cast<Index>(count)}; }

// A large history fills hundreds of megabytes once, so page faults are a good part of its time. Large blocks
// are therefore mapped on their own, in huge pages where the system has them.

/// Gives a block of `size` bytes with the content of the old one, which may be null and no larger.
void* grow_block(void* block, std::size_t old_size, std::size_t size);
void free_block(void* block, std::size_t size);

template <class T>
struct BlockAllocator {
  using value_type = T;
  BlockAllocator() = default;
  template <class Other>
  explicit BlockAllocator(const BlockAllocator<Other>& /*other*/) {}
  T* allocate(std::size_t count) { return static_cast<T*>(grow_block(nullptr, 0, count * sizeof(T))); }
  void deallocate(T* cells, std::size_t count) { free_block(cells, count * sizeof(T)); }
  friend bool operator==(const BlockAllocator&, const BlockAllocator&) = default;
};

template <class T>
using Array = std::vector<T, BlockAllocator<T>>;
using Indices = Array<Index>;

/// A growing array of plain data. It moves a large block's pages, where a vector would copy them and hold
/// both copies.
template <class T>
class Column {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Column() = default;
  Column(const Column&) = delete;
  Column& operator=(const Column&) = delete;
  ~Column() { free_block(cells_, capacity_ * sizeof(T)); }

  void push_back(const T& cell) {
    if (size_ == capacity_) grow();
    cells_[size_++] = cell;
  }

  [[nodiscard]] Index size() const { return static_cast<Index>(size_); }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  T& operator[](std::size_t i) { return cells_[i]; }
  const T& operator[](std::size_t i) const { return cells_[i]; }
  T* begin() { return cells_; }
  T* end() { return cells_ + size_; }
  [[nodiscard]] const T* begin() const { return cells_; }
  [[nodiscard]] const T* end() const { return cells_ + size_; }

 private:
  void grow() {
    const std::size_t capacity = 2 * capacity_ + 16;
    cells_ = static_cast<T*>(grow_block(cells_, capacity_ * sizeof(T), capacity * sizeof(T)));
    capacity_ = capacity;
  }

  T* cells_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace lockstep::history
