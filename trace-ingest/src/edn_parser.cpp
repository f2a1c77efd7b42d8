#include "edn_parser.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "limits.hpp"
#include "text.hpp"

namespace lockstep::ingest {
namespace {

constexpr std::array<bool, 256> ends_token = [] {
  std::array<bool, 256> ends{};
  for (int c = 0; c <= ' '; ++c) ends[c] = true;
  for (const char c : std::string_view(",;\"\\{}[]()")) ends[static_cast<unsigned char>(c)] = true;
  return ends;
}();

template <class Number, class... Base>
bool read_whole(std::string_view word, Number& number, Base... base) {
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number, base...);
  return error == std::errc() && end == word.data() + word.size();
}

bool all_digits(std::string_view word) { return !word.empty() && std::ranges::all_of(word, is_digit); }

}  // namespace

Json EdnParser::parse(std::string_view text, detail::Arena& arena) {
  text_ = arena.keep(text);
  at_ = 0;
  marks_ = 0;
  arena_ = &arena;
  items_.clear();
  members_.clear();
  const Json json = value(0);
  if (at_ != text_.size()) fail("text follows the value");
  if (!is_utf8(text_)) throw Flaw{"the text is not UTF-8; convert the file, for example with iconv"};
  return json;
}

Flaw EdnParser::find_flaw(std::string_view text) {
  // EDN's grammar lets an event that lacks its end swallow the following lines, as if they were its keys.
  const std::size_t newline = text.find("\n{:");
  if (newline != std::string_view::npos) return {"not valid EDN: the event is not closed: " + excerpt(text)};
  try {
    detail::Arena arena;
    parse(text, arena);
  } catch (const Flaw& flaw) {
    return flaw;
  }
  return {"not valid EDN: " + excerpt(text)};
}

void EdnParser::fail(std::string_view cause) const {
  const std::size_t offset = std::min(at_, text_.size());
  throw Flaw{"not valid EDN near " + excerpt_around(text_, offset) + ": " + std::string(cause), offset,
             offset == text_.size()};
}

char EdnParser::peek(std::size_t level) {
  while (at_ < text_.size()) {
    const char c = text_[at_];
    if (is_space(c) || c == ',') {
      ++at_;
    } else if (c == ';') {
      at_ = std::min(text_.find('\n', at_), text_.size());
    } else if (c == '#' && text_.substr(at_).starts_with("#_")) {
      at_ += 2;
      if (++marks_ > most_levels) throw Flaw{too_deep};
      value(level);
      --marks_;
    } else {
      return c;
    }
  }
  fail("the value is not closed");
}

std::string_view EdnParser::token() {
  const std::size_t start = at_;
  std::size_t end = start;
  while (end < text_.size() && !ends_token[static_cast<unsigned char>(text_[end])]) ++end;
  at_ = end;
  return {text_.data() + start, end - start};
}

Json EdnParser::value(std::size_t level) {
  const char c = peek(level);
  switch (c) {
    case '{':
      return map(level + 1, {});
    case '[':
      return collection(']', level + 1);
    case '(':
      return collection(')', level + 1);
    case '"':
      return string();
    case '\\':
      return character();
    case '#':
      return dispatch(level);
    default:
      break;
  }
  const std::string_view word = token();
  if (word.empty() || word == ":") fail("expected a value");
  if (c == ':') return Json::string(word.substr(1));
  if (is_digit(c) || ((c == '-' || c == '+') && word.size() > 1 && is_digit(word[1]))) return number(word);
  if (word == "nil") return {};
  if (word == "true" || word == "false") return Json::boolean(word == "true");
  return Json::string(word);
}

Json EdnParser::collection(char closer, std::size_t level) {
  if (level > most_levels) throw Flaw{too_deep};
  ++at_;
  const std::size_t first = items_.size();
  while (peek(level) != closer) {
    const Json item = value(level);
    items_.push_back(item);
  }
  ++at_;
  const Json json = Json::array(arena_->keep(std::span<const Json>(items_).subspan(first)));
  items_.resize(first);
  return json;
}

// `space` is the namespace of a map written as `#:space{...}`.
Json EdnParser::map(std::size_t level, std::string_view space) {
  if (level > most_levels) throw Flaw{too_deep};
  ++at_;
  const std::size_t first = members_.size();
  for (char c = peek(level); c != '}'; c = peek(level)) {
    const std::size_t key_start = at_;
    const Json key = value(level);
    std::string_view name = key.is_string() ? key.text() : std::string_view();
    if (!key.is_string()) {
      // A map in a key keeps its own spelling: as JSON, keys within keys would double in size at each level.
      const std::string_view written = text_.substr(key_start, at_ - key_start);
      name = written.find('{') == std::string_view::npos ? arena_->keep(to_string(key)) : written;
    } else if (!space.empty() && c == ':' && name.find('/') == std::string_view::npos) {
      name = arena_->keep(std::string(space) + '/' + std::string(name));
    }
    if (peek(level) == '}') fail("a key has no value");
    const Json member = value(level);
    members_.push_back({name, member});
  }
  ++at_;
  const Json json = Json::object(arena_->keep(std::span<const Member>(members_).subspan(first)));
  members_.resize(first);
  return json;
}

Json EdnParser::dispatch(std::size_t level) {
  constexpr std::size_t longest_namespace = 256;
  ++at_;
  const std::string_view tag = token();
  if (tag.empty() && text_.substr(at_).starts_with('{')) return collection('}', level + 1);
  if (tag.empty() && text_.substr(at_).starts_with('"')) return string();
  if (tag == "#Inf" || tag == "#-Inf" || tag == "#NaN" || tag.starts_with('\''))
    return Json::string(tag.substr(1));
  if (tag.starts_with(':') && tag.size() < longest_namespace && peek(level) == '{')
    return map(level + 1, tag.substr(1));
  if (tag.empty() || !is_letter(tag[0])) fail("expected a tag after #");
  if (++marks_ > most_levels) throw Flaw{too_deep};
  const Json json = value(level);
  --marks_;
  return json;
}

Json EdnParser::string() {
  const std::size_t start = ++at_;
  while (at_ < text_.size() && text_[at_] != '"' && text_[at_] != '\\') ++at_;
  if (at_ < text_.size() && text_[at_] == '"') return Json::string(text_.substr(start, at_++ - start));
  std::string plain(text_.substr(start, at_ - start));
  while (at_ < text_.size() && text_[at_] != '"') {
    if (text_[at_] == '\\') {
      unescape(plain);
    } else {
      plain += text_[at_++];
    }
  }
  if (at_ == text_.size()) fail("a string is not closed");
  ++at_;
  return Json::string(arena_->keep(plain));
}

void EdnParser::unescape(std::string& out) {
  constexpr std::string_view letters = "ntrbf\"\\/";
  constexpr std::string_view meanings = "\n\t\r\b\f\"\\/";
  if (++at_ == text_.size()) return;
  const char c = text_[at_++];
  if (c != 'u') {
    // Clojure prints regular expressions with escapes of their own, which stay as they are.
    const std::size_t known = letters.find(c);
    out += known == std::string_view::npos ? std::string{'\\', c} : std::string(1, meanings[known]);
    return;
  }
  std::uint32_t code = code_unit();
  if (code >= 0xd800 && code < 0xdc00 && std::string_view("\\u").starts_with(text_.substr(at_, 2))) {
    at_ = std::min(at_ + 2, text_.size());
    const std::uint32_t low = code_unit();
    if (low >= 0xdc00 && low < 0xe000) code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
  }
  if (code >= 0xd800 && code < 0xe000) fail("half of a surrogate pair");
  append_utf8(out, code);
}

std::uint32_t EdnParser::code_unit() {
  const std::string_view digits = text_.substr(at_, 4);
  at_ += digits.size();
  std::uint32_t code = 0;
  if (digits.size() < 4 || !read_whole(digits, code, 16)) fail("expected four hexadecimal digits after \\u");
  return code;
}

Json EdnParser::character() {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> named{{{"newline", "\n"},
                                                                                {"return", "\r"},
                                                                                {"space", " "},
                                                                                {"tab", "\t"},
                                                                                {"formfeed", "\f"},
                                                                                {"backspace", "\b"}}};
  const std::size_t start = ++at_;
  if (start == text_.size()) fail("expected a character");
  ++at_;
  if (!ends_token[static_cast<unsigned char>(text_[start])]) token();
  const std::string_view word = text_.substr(start, at_ - start);
  for (const auto& [name, meaning] : named) {
    if (word == name) return Json::string(meaning);
  }
  std::uint32_t code = 0;
  if (word.size() == 5 && word[0] == 'u' && read_whole(word.substr(1), code, 16) &&
      (code < 0xd800 || code >= 0xe000)) {
    std::string plain;
    append_utf8(plain, code);
    return Json::string(arena_->keep(plain));
  }
  const auto starts_character = [](char c) { return (c & 0xc0) != 0x80; };
  if (std::ranges::count_if(word, starts_character) != 1) fail("unknown character");
  return Json::string(word);
}

Json EdnParser::number(std::string_view word) {
  std::int64_t integer = 0;
  if (word[0] != '-' && (word[0] != '0' || word.size() == 1) && read_whole(word, integer))
    return Json::integer(integer);
  return other_number(word.substr(word[0] == '+' ? 1 : 0));
}

Json EdnParser::other_number(std::string_view word) {
  const std::string_view exact =
      word.substr(0, word.size() - (word.ends_with('N') || word.ends_with('M') ? 1 : 0));
  const std::string_view digits = exact.substr(exact.starts_with('-') ? 1 : 0);
  std::int64_t integer = 0;
  std::uint64_t large = 0;
  if (all_digits(digits)) {
    if (digits.size() > 1 && digits[0] == '0') fail("an integer starts with 0, which may mean octal");
    if (read_whole(exact, integer)) return Json::integer(integer);
    return read_whole(exact, large) ? Json::unsigned_integer(large) : Json::big_integer(exact);
  }
  // Clojure prints an object's identity in hexadecimal, and a ratio as two integers.
  if (word.starts_with("0x") && read_whole(word.substr(2), large, 16)) return Json::unsigned_integer(large);
  const std::size_t slash = digits.find('/');
  if (slash != std::string_view::npos && all_digits(digits.substr(0, slash)) &&
      all_digits(digits.substr(slash + 1))) {
    return Json::string(word);
  }
  double real = 0;
  if (word.ends_with('N') || !read_whole(exact, real)) fail("not a number");
  return Json::real(real);
}

}  // namespace lockstep::ingest
