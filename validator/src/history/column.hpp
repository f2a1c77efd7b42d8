#pragma once

#include <cstdint>
#include <cstdlib>
#include <new>
#include <type_traits>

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

/// A growing array of plain data. It grows by realloc, which moves a large block's pages where a vector
/// would copy them and hold both copies.
template <class T>
class Column {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Column() = default;
  Column(const Column&) = delete;
  Column& operator=(const Column&) = delete;
  ~Column() { std::free(cells_); }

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
    void* grown = std::realloc(cells_, capacity * sizeof(T));
    if (grown == nullptr) throw std::bad_alloc();
    cells_ = static_cast<T*>(grown);
    capacity_ = capacity;
  }

  T* cells_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace lockstep::history
