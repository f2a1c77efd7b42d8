#pragma once

#include <concepts>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lockstep/model/name.hpp"

namespace lockstep {

/// What a key holds. Models only compare values; equal values have equal bytes. The default is no value.
class Value {
 public:
  Value() = default;

  template <std::integral Integer>
  static Value integer(Integer number) {
    if (std::cmp_greater(number, std::numeric_limits<std::int64_t>::max()))
      return notation(std::to_string(number));
    const auto bits = static_cast<std::uint64_t>(number);
    Value value;
    value.bytes_.words_ = {bits << 8 | integer_tag, bits >> 56 | std::uint64_t{9} << Name::size_shift};
    return value;
  }
  static Value text(std::string_view text) {
    if (text.size() >= Name::inline_capacity) return tagged(text_tag, text);
    Value value;
    value.bytes_.pack(text.data(), text.size());
    auto& [low, high] = value.bytes_.words_;
    high = high << 8 | low >> 56 | std::uint64_t{text.size() + 1} << Name::size_shift;
    low = low << 8 | text_tag;
    return value;
  }
  static Value boolean(bool truth) { return notation(truth ? "true" : "false"); }
  static Value real(double number);
  static Value list(const std::vector<Value>& items);
  /// The order of the members does not count.
  static Value record(std::vector<std::pair<std::string, Value>> members);
  /// A value that is neither text nor a 64-bit signed integer, in the form that to_string gives it.
  static Value notation(std::string_view canonical) { return tagged(notation_tag, canonical); }

  [[nodiscard]] bool is_none() const { return bytes_.empty(); }
  [[nodiscard]] std::optional<std::int64_t> as_integer() const;
  [[nodiscard]] std::optional<std::string_view> as_text() const;

  friend bool operator==(const Value&, const Value&) = default;
  /// An arbitrary total order, for sorting and for keys of maps.
  friend auto operator<=>(const Value&, const Value&) = default;
  friend std::size_t hash_value(const Value& value) { return hash_value(value.bytes_); }
  friend std::string to_string(const Value& value);

 private:
  static constexpr char integer_tag = 'i';
  static constexpr char text_tag = 't';
  static constexpr char notation_tag = 'n';
  static Value tagged(char tag, std::string_view bytes);

  Name bytes_;
};

/// The whole value, written as in a trace.
std::string to_string(const Value& value);
/// For messages: to_string, cut short where it is long.
std::string describe(const Value& value);

}  // namespace lockstep
