#include "lockstep/ingest/json.hpp"

#include <array>
#include <charconv>
#include <cmath>

namespace lockstep {
namespace {

void append_quoted(std::string& out, std::string_view text) {
  constexpr std::string_view hex = "0123456789abcdef";
  out += '"';
  for (const char c : text) {
    if (c == '"' || c == '\\') {
      out += {'\\', c};
    } else if (c == '\n') {
      out += "\\n";
    } else if (c == '\t') {
      out += "\\t";
    } else if (static_cast<unsigned char>(c) < 0x20 || c == 0x7f) {
      out += {'\\', 'u', '0', '0', hex[c >> 4], hex[c & 15]};
    } else {
      out += c;
    }
  }
  out += '"';
}

template <class Number>
void append_number(std::string& out, Number number) {
  std::array<char, 32> digits{};
  out.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr);
}

// A real keeps a fraction or an exponent, so that it is read back as the same kind.
void append_real(std::string& out, double number) {
  if (!std::isfinite(number)) {
    append_quoted(out, std::isnan(number) ? "NaN" : number > 0 ? "Inf" : "-Inf");
    return;
  }
  const std::size_t start = out.size();
  append_number(out, number);
  if (out.find_first_of(".e", start) == std::string::npos) out += ".0";
}

}  // namespace

void append_json(std::string& out, const Json& json) {
  switch (json.kind()) {
    case Json::Kind::null:
      out += "null";
      break;
    case Json::Kind::boolean:
      out += json.as_boolean() ? "true" : "false";
      break;
    case Json::Kind::integer:
      append_number(out, json.as_integer());
      break;
    case Json::Kind::unsigned_integer:
      append_number(out, json.as_unsigned());
      break;
    case Json::Kind::big_integer:
      out += json.text();
      break;
    case Json::Kind::real:
      append_real(out, json.as_real());
      break;
    case Json::Kind::string:
      append_quoted(out, json.text());
      break;
    case Json::Kind::array:
      out += '[';
      for (const Json& item : json.items()) {
        if (&item != json.items().data()) out += ',';
        append_json(out, item);
      }
      out += ']';
      break;
    case Json::Kind::object:
      out += '{';
      for (const Member& member : json.members()) {
        if (&member != json.members().data()) out += ',';
        append_quoted(out, member.name);
        out += ':';
        append_json(out, member.value);
      }
      out += '}';
      break;
  }
}

std::string to_string(const Json& json) {
  std::string text;
  append_json(text, json);
  return text;
}

}  // namespace lockstep
