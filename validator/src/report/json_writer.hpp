#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "lockstep/model/value.hpp"

namespace lockstep {

/// Text as a JSON string in ASCII, so that no control character reaches a terminal. Bad UTF-8 is replaced.
std::string json_text(std::string_view text);
/// A value as JSON in ASCII. Integers stay exact at any size, which nlohmann/json's own would not.
std::string json_value(const Value& value);
std::string json_list(const std::vector<std::string>& items);

/// Builds a JSON object from members that are already JSON, in the order given.
class JsonObject {
 public:
  JsonObject& raw(std::string_view name, std::string_view json) {
    out_.append(out_.empty() ? "" : ",").append(json_text(name)).append(":").append(json);
    return *this;
  }
  JsonObject& text(std::string_view name, std::string_view text) { return raw(name, json_text(text)); }
  JsonObject& text_if_any(std::string_view name, std::string_view text) {
    return text.empty() ? *this : raw(name, json_text(text));
  }
  JsonObject& value(std::string_view name, const Value& value) { return raw(name, json_value(value)); }
  JsonObject& number(std::string_view name, std::uint64_t number) {
    return raw(name, std::to_string(number));
  }
  JsonObject& flag(std::string_view name, bool truth) { return raw(name, truth ? "true" : "false"); }
  /// A list of `render(item)` for each item.
  template <class Items, class Render>
  JsonObject& list(std::string_view name, const Items& items, Render render) {
    std::vector<std::string> rendered;
    rendered.reserve(items.size());
    for (const auto& item : items) rendered.push_back(render(item));
    return raw(name, json_list(rendered));
  }
  [[nodiscard]] std::string str() const { return '{' + out_ + '}'; }

 private:
  std::string out_;
};

}  // namespace lockstep
