#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace lockstep {

struct Member;

/// A view of a parsed value, from JSON or EDN. It owns nothing and copies as two words.
/// Each accessor requires its kind.
class Json {
 public:
  enum class Kind : std::uint8_t {
    null,
    boolean,
    integer,           ///< fits a signed 64-bit integer
    unsigned_integer,  ///< fits only an unsigned one
    big_integer,       ///< fits neither; text() is its sign and digits
    real,              ///< written with a fraction or an exponent
    string,
    array,
    object,
  };

  constexpr Json() = default;
  static Json boolean(bool truth) { return {Kind::boolean, 0, {.bits = truth ? 1U : 0U}}; }
  static Json integer(std::int64_t number) {
    return {Kind::integer, 0, {.bits = static_cast<std::uint64_t>(number)}};
  }
  static Json unsigned_integer(std::uint64_t number) {
    return {number > INT64_MAX ? Kind::unsigned_integer : Kind::integer, 0, {.bits = number}};
  }
  static Json big_integer(std::string_view digits) {
    return {Kind::big_integer, digits.size(), {.text = digits.data()}};
  }
  static Json real(double number) { return {Kind::real, 0, {.real = number}}; }
  static Json string(std::string_view text) { return {Kind::string, text.size(), {.text = text.data()}}; }
  static Json array(std::span<const Json> items) {
    return {Kind::array, items.size(), {.items = items.data()}};
  }
  static Json object(std::span<const Member> members);

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool is_null() const { return kind_ == Kind::null; }
  [[nodiscard]] bool is_string() const { return kind_ == Kind::string; }
  [[nodiscard]] bool is_array() const { return kind_ == Kind::array; }
  [[nodiscard]] bool is_object() const { return kind_ == Kind::object; }

  [[nodiscard]] bool as_boolean() const { return payload_.bits != 0; }
  [[nodiscard]] std::int64_t as_integer() const { return static_cast<std::int64_t>(payload_.bits); }
  [[nodiscard]] std::uint64_t as_unsigned() const { return payload_.bits; }
  [[nodiscard]] double as_real() const { return payload_.real; }
  [[nodiscard]] std::string_view text() const { return {payload_.text, size_}; }
  [[nodiscard]] std::span<const Json> items() const { return {payload_.items, size_}; }
  [[nodiscard]] std::span<const Member> members() const;

  /// The first member of exactly this name; null if there is none or this is no object.
  [[nodiscard]] const Json* find(std::string_view name) const;

 private:
  union Payload {
    std::uint64_t bits;
    double real;
    const char* text;
    const Json* items;
    const Member* members;
  };
  Json(Kind kind, std::size_t size, Payload payload)
      : payload_(payload), size_(static_cast<std::uint32_t>(size)), kind_(kind) {}

  Payload payload_{.bits = 0};
  std::uint32_t size_ = 0;
  Kind kind_ = Kind::null;
};

struct Member {
  std::string_view name;
  Json value;
};

inline Json Json::object(std::span<const Member> members) {
  return {Kind::object, members.size(), {.members = members.data()}};
}
inline std::span<const Member> Json::members() const { return {payload_.members, size_}; }
inline const Json* Json::find(std::string_view name) const {
  if (!is_object()) return nullptr;
  for (const Member& member : members()) {
    if (member.name == name) return &member.value;
  }
  return nullptr;
}

/// Appends the value as JSON on one line, members in their order.
void append_json(std::string& out, const Json& json);
std::string to_string(const Json& json);

}  // namespace lockstep
