#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <memory_resource>
#include <new>
#include <vector>

#include "lockstep/hooks/value.hpp"

namespace lockstep::hooks {
namespace detail {

/// Makes deep copies of values, which live until it is cleared. The first few need no allocation.
class Arena {
 public:
  template <typename Element>
  Element* allocate(std::size_t count) {
    return static_cast<Element*>(
        memory_.allocate(count == 0 ? 1 : count * sizeof(Element), alignof(Element)));
  }

  std::string_view keep_bytes(std::string_view bytes) {
    char* copy = allocate<char>(bytes.size());
    return {copy, bytes.copy(copy, bytes.size())};
  }

  Span<Field> keep_fields(Span<Field> fields) {
    auto* const copy = allocate<Field>(fields.size());
    Field* next = copy;
    for (const Field& field : fields) new (next++) Field{keep_bytes(field.name), keep(field.value)};
    return {copy, fields.size()};
  }

  Value keep(const Value& value) {
    if (value.kind() == Value::Kind::bytes) return keep_bytes(value.bytes());
    if (value.kind() == Value::Kind::object) return keep_fields(value.fields());
    if (value.kind() != Value::Kind::list) return value;
    auto* const copy = allocate<Value>(value.items().size());
    Value* next = copy;
    for (const Value& item : value.items()) new (next++) Value(keep(item));
    return Span<Value>(copy, value.items().size());
  }

  void clear() { memory_.release(); }

 private:
  std::array<std::byte, 512> first_block_;
  std::pmr::monotonic_buffer_resource memory_{first_block_.data(), first_block_.size()};
};

/// What List and Object share.
template <typename Element>
class Container {
 public:
  void clear() {
    elements_.clear();
    if (arena_) arena_->clear();
  }
  operator Value() const { return Span<Element>(elements_.data(), elements_.size()); }

 protected:
  Arena& arena() {
    if (!arena_) arena_ = std::make_unique<Arena>();
    return *arena_;
  }
  void push(const Element& element) { elements_.push_back(element); }

 private:
  std::unique_ptr<Arena> arena_;
  std::vector<Element> elements_;
};

}  // namespace detail

/// A list that is built up over time. It copies what it is given.
class List : public detail::Container<Value> {
 public:
  void add(const Value& item) { push(arena().keep(item)); }
};

/// An object that is built up over time. It copies what it is given. Add each name once.
class Object : public detail::Container<Field> {
 public:
  void add(std::string_view name, const Value& value) {
    push({arena().keep_bytes(name), arena().keep(value)});
  }
};

}  // namespace lockstep::hooks
