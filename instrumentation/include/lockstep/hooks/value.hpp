#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

namespace lockstep::hooks {

struct Field;

/// Consecutive elements that belong to someone else.
template <typename Element>
class Span {
 public:
  Span(const Element* first, std::size_t size) : first_(first), size_(size) {}
  [[nodiscard]] const Element* begin() const { return first_; }
  [[nodiscard]] const Element* end() const { return first_ + size_; }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  const Element* first_;
  std::size_t size_;
};

/// An unsigned integer, or two that are compared left to right.
struct Timestamp {
  Timestamp(std::uint64_t first, std::uint64_t second = 0) : high(first), low(second) {}
  std::uint64_t high;
  std::uint64_t low;
};

/// A key, a name or a value in an event. Like std::string_view, it does not own what it shows.
/// Each accessor requires its kind.
class Value {
 public:
  enum class Kind : std::uint8_t {
    null,
    boolean,
    integer,
    unsigned_integer,
    real,
    bytes,
    timestamp,
    list,
    object
  };

  Value() = default;
  Value(std::nullptr_t) {}
  Value(std::nullopt_t) {}

  template <typename Number, std::enable_if_t<std::is_arithmetic_v<Number>, int> = 0>
  Value(Number number) {
    if constexpr (std::is_same_v<Number, bool>) {
      *this = {Kind::boolean, number ? 1U : 0U};
    } else if constexpr (std::is_floating_point_v<Number>) {
      kind_ = Kind::real;
      first_.real = static_cast<double>(number);
    } else {
      *this = {std::is_signed_v<Number> ? Kind::integer : Kind::unsigned_integer,
               static_cast<std::uint64_t>(number)};
    }
  }

  /// Any bytes; they need not be text.
  Value(std::string_view bytes) : Value(Kind::bytes, bytes.data(), bytes.size()) {}
  Value(const std::string& bytes) : Value(std::string_view(bytes)) {}
  /// A null pointer is no value.
  Value(const char* text) : Value(text != nullptr ? Value(std::string_view(text)) : Value()) {}
  Value(Timestamp ts) : Value(ts.low == 0 ? Kind::unsigned_integer : Kind::timestamp, ts.high) {
    second_ = ts.low;
  }
  template <typename Held>
  Value(const std::optional<Held>& held) : Value(held ? Value(*held) : Value()) {}
  Value(Span<Value> items) : Value(Kind::list, items.begin(), items.size()) {}
  Value(Span<Field> fields) : Value(Kind::object, fields.begin(), fields.size()) {}

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool is_null() const { return kind_ == Kind::null; }
  [[nodiscard]] bool as_boolean() const { return first_.bits != 0; }
  [[nodiscard]] std::int64_t as_integer() const { return static_cast<std::int64_t>(first_.bits); }
  [[nodiscard]] std::uint64_t as_unsigned() const { return first_.bits; }
  [[nodiscard]] double as_real() const { return first_.real; }
  [[nodiscard]] Timestamp as_timestamp() const { return {first_.bits, second_}; }
  [[nodiscard]] std::string_view bytes() const { return {static_cast<const char*>(first_.data), size()}; }
  [[nodiscard]] Span<Value> items() const { return {static_cast<const Value*>(first_.data), size()}; }
  [[nodiscard]] Span<Field> fields() const { return {static_cast<const Field*>(first_.data), size()}; }

 private:
  Value(Kind kind, std::uint64_t bits) : kind_(kind) { first_.bits = bits; }
  Value(Kind kind, const void* data, std::size_t size) : second_(size), kind_(kind) { first_.data = data; }
  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(second_); }

  union {
    std::uint64_t bits;
    double real;
    const void* data;
  } first_{};
  std::uint64_t second_ = 0;
  Kind kind_ = Kind::null;
};

struct Field {
  std::string_view name;
  Value value;
};

inline Value bytes(const void* data, std::size_t size) {
  return std::string_view(static_cast<const char*>(data), size);
}

// What these two return is valid until the end of the statement. List and Object keep theirs.
inline Value list(std::initializer_list<Value> items) { return Span<Value>(items.begin(), items.size()); }
inline Value object(std::initializer_list<Field> fields) {
  return Span<Field>(fields.begin(), fields.size());
}

}  // namespace lockstep::hooks
