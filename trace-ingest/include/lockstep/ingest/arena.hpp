#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "lockstep/ingest/json.hpp"

namespace lockstep::detail {

/// Memory for Json views. What it hands out stays in place until `clear`, also when the arena moves.
class Arena {
 public:
  template <class Item>
  Item* allocate(std::size_t count) {
    static_assert(std::is_trivially_destructible_v<Item> && alignof(Item) <= alignment);
    const std::size_t bytes = (count * sizeof(Item) + alignment - 1) & ~(alignment - 1);
    if (bytes > static_cast<std::size_t>(end_ - next_)) grow(bytes);
    next_ += bytes;
    return reinterpret_cast<Item*>(next_ - bytes);
  }
  template <class Item>
  std::span<const Item> keep(std::span<const Item> items) {
    Item* kept = allocate<Item>(items.size());
    std::uninitialized_copy(items.begin(), items.end(), kept);
    return {kept, items.size()};
  }
  std::string_view keep(std::string_view text) {
    return {keep(std::span<const char>(text)).data(), text.size()};
  }
  /// A deep copy.
  Json keep(const Json& json);

  /// Forgets everything, and keeps the largest block for reuse.
  void clear() {
    if (blocks_.size() > 1) blocks_.erase(blocks_.begin(), blocks_.end() - 1);
    next_ = blocks_.empty() ? nullptr : blocks_.back().get();
  }

  /// What has been handed out of the block that `clear` keeps.
  [[nodiscard]] std::span<std::byte> last_block() const {
    return blocks_.empty() ? std::span<std::byte>() : std::span(blocks_.back().get(), next_);
  }

 private:
  static constexpr std::size_t alignment = 8;
  void grow(std::size_t bytes);

  std::vector<std::unique_ptr<std::byte[]>> blocks_;
  std::byte* next_ = nullptr;
  std::byte* end_ = nullptr;
};

}  // namespace lockstep::detail
