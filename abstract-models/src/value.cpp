#include "lockstep/model/value.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace lockstep {
namespace {

constexpr std::size_t longest_described = 80;

std::string in_quotes(std::string_view text) {
  std::string out = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') {
      out += {'\\', c};
    } else if (c == '\n') {
      out += "\\n";
    } else if (static_cast<unsigned char>(c) < ' ') {
      out += fmt::format("\\u{:04x}", static_cast<int>(c));
    } else {
      out += c;
    }
  }
  return out + '"';
}

std::string shortened(std::string text) {
  if (text.size() <= longest_described) return text;
  const auto continues_character = [&](std::size_t at) { return (text[at] & 0xc0) == 0x80; };
  std::size_t head = longest_described / 2;
  std::size_t tail = text.size() - longest_described / 4;
  while (head > 0 && continues_character(head)) --head;
  while (tail < text.size() && continues_character(tail)) ++tail;
  return fmt::format("{}...{} ({} bytes)", text.substr(0, head), text.substr(tail), text.size());
}

}  // namespace

void Name::allocate(std::string_view text) {
  char* bytes = new char[text.size()];
  std::copy(text.begin(), text.end(), bytes);
  std::memcpy(words_.data(), &bytes, sizeof bytes);
  words_[1] = text.size() | heap_flag;
}

bool Name::same_long_text(const Name& other) const { return text() == other.text(); }

std::size_t Name::long_hash() const { return std::hash<std::string_view>{}(text()); }

std::string describe(const Name& name) {
  const std::string_view text = name.text();
  const bool plain =
      !text.empty() && std::none_of(text.begin(), text.end(), [](unsigned char c) { return c <= ' '; });
  return shortened(plain ? std::string(text) : in_quotes(text));
}

Value Value::tagged(char tag, std::string_view bytes) {
  std::string joined;
  joined.reserve(bytes.size() + 1);
  joined.append(1, tag).append(bytes);
  Value value;
  value.bytes_ = Name(joined);
  return value;
}

Value Value::real(double number) {
  if (!std::isfinite(number)) return text(fmt::format("{}", number));
  if (number != std::floor(number)) return notation(fmt::format("{}", number));
  constexpr double two_to_the_63 = 9223372036854775808.0;
  if (number >= -two_to_the_63 && number < two_to_the_63) return integer(static_cast<std::int64_t>(number));
  return notation(fmt::format("{:.0f}", number));
}

Value Value::list(const std::vector<Value>& items) {
  std::string text = "[";
  for (const Value& item : items) text += (text.size() > 1 ? "," : "") + to_string(item);
  return notation(text + ']');
}

Value Value::record(std::vector<std::pair<std::string, Value>> members) {
  std::sort(members.begin(), members.end());
  std::string text = "{";
  for (const auto& [name, value] : members)
    text += (text.size() > 1 ? "," : "") + in_quotes(name) + ':' + to_string(value);
  return notation(text + '}');
}

std::optional<std::int64_t> Value::as_integer() const {
  if (!bytes_.text().starts_with(integer_tag)) return std::nullopt;
  std::int64_t number = 0;
  std::memcpy(&number, bytes_.text().data() + 1, sizeof number);
  return number;
}

std::optional<std::string_view> Value::as_text() const {
  if (!bytes_.text().starts_with(text_tag)) return std::nullopt;
  return bytes_.text().substr(1);
}

std::string to_string(const Value& value) {
  if (value.is_none()) return "null";
  if (const auto number = value.as_integer()) return std::to_string(*number);
  if (const auto text = value.as_text()) return in_quotes(*text);
  return std::string(value.bytes_.text().substr(1));
}

std::string describe(const Value& value) { return shortened(to_string(value)); }

}  // namespace lockstep
