#pragma once

#include <span>
#include <string_view>

#include "lockstep/mapping/decode.hpp"

namespace lockstep {

/// A part of an event, which may be missing: `event["attr"]["id"].name()`. It is a view, like Json.
/// Each accessor throws BadInput, naming the field, if it is missing or of another type.
class Field {
 public:
  /// `label` is for messages, and must outlive the field.
  explicit Field(const Json& json, std::string_view label = "the event") : json_(&json), label_(label) {}

  /// The member of this name, or else of this name in another letter case.
  [[nodiscard]] Field operator[](std::string_view name) const {
    const Json* exact = json_ != nullptr ? json_->find(name) : nullptr;
    return {exact != nullptr ? exact : find_in_any_case(name), name};
  }

  /// Whether it is there and not null.
  [[nodiscard]] bool given() const { return json_ != nullptr && !json_->is_null(); }

  [[nodiscard]] const Json& json() const {
    if (json_ == nullptr) refuse({});
    return *json_;
  }
  [[nodiscard]] Name name() const { return decode_name(json(), label_); }
  /// No value, if the field is missing.
  [[nodiscard]] Value value() const { return json_ != nullptr ? decode_value(*json_) : Value(); }
  [[nodiscard]] Timestamp timestamp() const { return decode_timestamp(json(), label_); }
  [[nodiscard]] std::int64_t integer() const { return decode_integer(json(), label_); }
  [[nodiscard]] bool boolean() const { return decode_boolean(json(), label_); }
  [[nodiscard]] std::string_view text() const {
    if (!json().is_string()) refuse("a string");
    return json_->text();
  }
  [[nodiscard]] std::span<const Json> items() const {
    if (!json().is_array()) refuse("a list");
    return json_->items();
  }

 private:
  Field(const Json* json, std::string_view label) : json_(json), label_(label) {}
  [[nodiscard]] const Json* find_in_any_case(std::string_view name) const;
  [[noreturn]] void refuse(std::string_view wanted) const;

  const Json* json_;
  std::string_view label_;
};

}  // namespace lockstep
