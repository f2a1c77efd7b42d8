#pragma once

#include <charconv>
#include <cmath>
#include <cstring>
#include <string>

#include "lockstep/hooks/detail/json_string.hpp"
#include "lockstep/hooks/event.hpp"

namespace lockstep::hooks {
namespace detail {

inline char* write_value(char* at, const char* limit, const Value& value);

inline char* write_mark(char* at, const char* limit, char mark) {
  if (at == nullptr || at == limit) return nullptr;
  *at = mark;
  return at + 1;
}

/// A field and the comma before it.
[[gnu::always_inline]] inline char* write_field(char* at, const char* limit, const Field& field,
                                                const Label* label) {
  if (limit - at < static_cast<std::ptrdiff_t>(sizeof label->json)) return nullptr;
  if (label != nullptr) {
    std::memcpy(at, label->json.data(), sizeof label->json);
    at += label->size;
    if (!label->word.empty()) return at;
  } else {
    *at++ = ',';
    at = write_mark(write_string(at, limit, field.name), limit, ':');
    if (at == nullptr) return nullptr;
  }
  const bool is_string = field.value.kind() == Value::Kind::bytes;
  return is_string ? write_string(at, limit, field.value.bytes()) : write_value(at, limit, field.value);
}

/// `event` is the one that the fields belong to, or null for a nested object.
inline char* write_object(char* const start, const char* limit, Span<Field> fields, const Event* event) {
  char* at = fields.size() == 0 ? write_mark(start, limit, ',') : start;
  std::size_t index = 0;
  for (const Field& field : fields) {
    at = write_field(at, limit, field, event != nullptr ? event->label(index++) : nullptr);
    if (at == nullptr) return nullptr;
  }
  if (at != nullptr) *start = '{';
  return write_mark(at, limit, '}');
}

inline char* write_list(char* at, const char* limit, Span<Value> items) {
  char separator = '[';
  for (const Value& item : items) {
    at = write_mark(at, limit, separator);
    if (at == nullptr) return nullptr;
    at = write_value(at, limit, item);
    separator = ',';
  }
  if (items.size() == 0) at = write_mark(at, limit, '[');
  return write_mark(at, limit, ']');
}

inline char* write_value(char* at, const char* limit, const Value& value) {
  constexpr std::ptrdiff_t longest_number = 32;
  if (limit - at < longest_number) return nullptr;
  switch (value.kind()) {
    case Value::Kind::null:
      return put(at, "null");
    case Value::Kind::boolean:
      return put(at, value.as_boolean() ? "true" : "false");
    case Value::Kind::integer:
      return std::to_chars(at, at + longest_number, value.as_integer()).ptr;
    case Value::Kind::unsigned_integer:
      return std::to_chars(at, at + longest_number, value.as_unsigned()).ptr;
    case Value::Kind::real:
      if (std::isnan(value.as_real())) return put(at, "\"NaN\"");
      if (std::isinf(value.as_real())) return put(at, value.as_real() > 0 ? "\"Infinity\"" : "\"-Infinity\"");
      return std::to_chars(at, at + longest_number, value.as_real()).ptr;
    case Value::Kind::bytes:
      return write_string(at, limit, value.bytes());
    case Value::Kind::timestamp: {
      const Value parts[] = {value.as_timestamp().high, value.as_timestamp().low};
      return write_list(at, limit, {parts, 2});
    }
    case Value::Kind::list:
      return write_list(at, limit, value.items());
    case Value::Kind::object:
      break;
  }
  return write_object(at, limit, value.fields(), nullptr);
}

inline char* write_line(char* at, const char* limit, const Event& event) {
  return write_mark(write_object(at, limit, event.fields(), &event), limit, '\n');
}

}  // namespace detail

/// Appends the event as one JSON object, with no newline.
inline void append_json(std::string& out, const Event& event) {
  const std::size_t start = out.size();
  for (std::size_t room = 192;; room *= 4) {
    out.resize(start + room);
    if (const char* end =
            detail::write_object(out.data() + start, out.data() + out.size(), event.fields(), &event)) {
      out.resize(static_cast<std::size_t>(end - out.data()));
      return;
    }
  }
}

}  // namespace lockstep::hooks
