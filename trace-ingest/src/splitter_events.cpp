#include <array>

#include "limits.hpp"
#include "splitter.hpp"
#include "text.hpp"

// Where an event ends. splitter.cpp handles what lies between events.

namespace lockstep::ingest {
namespace {

using ByteSet = std::array<bool, 256>;

constexpr ByteSet byte_set(std::string_view bytes) {
  ByteSet set{};
  for (const char c : bytes) set[static_cast<unsigned char>(c)] = true;
  return set;
}

constexpr ByteSet json_marks = byte_set("\"\\\n{}[]");
constexpr ByteSet edn_marks = byte_set("\"\\\n{}[]();");

std::size_t next_mark(std::string_view text, std::size_t at, const ByteSet& marks) {
  while (at < text.size() && !marks[static_cast<unsigned char>(text[at])]) ++at;
  return at;
}

}  // namespace

bool Splitter::guess_lines() {
  const std::string_view text = text_;
  const std::size_t first = at_;
  std::size_t begin = first;
  do {
    const std::size_t newline = text.find('\n', begin);
    no_guess_before_ = newline;
    if (newline == std::string_view::npos || newline - begin > most_event_bytes) break;
    std::size_t end = newline;
    while (text[end - 1] == '\r' || text[end - 1] == ' ' || text[end - 1] == ',') --end;
    if (text[end - 1] != '}') break;
    pieces_->push_back({begin, end, line_++});
    begin = newline + 1;
  } while (begin + 1 < text.size() && text[begin] == '{' && text[begin + 1] == '"');
  if (begin == first) return false;
  at_ = begin;
  mode_ = Mode::between;
  line_has_event_ = false;
  return true;
}

bool Splitter::scan_json_event() {
  const std::string_view text = text_;
  for (std::size_t at = at_; (at = next_mark(text, at, json_marks)) < text.size(); ++at) {
    const char c = text[at];
    if (c == '"') {
      in_string_ = !in_string_;
    } else if (c == '\\') {
      at_ = at;
      if (at + 1 == text.size()) return false;
      if (text[at + 1] != '\n') ++at;
    } else if (c == '\n' && in_string_) {
      at_ = at;
      mode_ = Mode::after_open_string;
      return true;
    } else if (c == '\n') {
      ++line_;
    } else if (in_string_) {
      continue;
    } else if (c == '{' || c == '[') {
      if (level_ > 0) require_value_at(at);
      open_bracket();
    } else if (--level_ == 0) {
      at_ = at + 1;
      end_event();
      return true;
    }
  }
  at_ = text.size();
  return true;
}

bool Splitter::scan_edn_event() {
  const std::string_view text = text_;
  for (std::size_t at = at_; (at = next_mark(text, at, edn_marks)) < text.size(); ++at) {
    const char c = text[at];
    if (in_comment_ && c != '\n') continue;
    if (c == '\n') {
      ++line_;
      in_comment_ = false;
    } else if (c == '\\') {
      at_ = at;
      if (at + 1 == text.size()) return false;
      if (text[at + 1] != '\n') ++at;
    } else if (c == '"') {
      in_string_ = !in_string_;
    } else if (in_string_) {
      continue;
    } else if (c == ';') {
      in_comment_ = true;
    } else if (c == '{' || c == '[' || c == '(') {
      open_bracket();
    } else if (--level_ == 0) {
      at_ = at + 1;
      end_event();
      return true;
    }
  }
  at_ = text.size();
  return true;
}

// A line that stops inside a string was cut off if it is the last, and is damaged if it is not.
bool Splitter::scan_after_open_string() {
  while (at_ < text_.size() && is_space(text_[at_])) ++at_;
  if (at_ == text_.size()) return true;
  throw Malformed(
      "not valid JSON: a string is still open at the end of the line: " + excerpt(text_.substr(start_)),
      start_line_);
}

void Splitter::open_bracket() {
  if (++level_ > most_levels) throw Malformed(too_deep, start_line_);
}

// Without this, an event that lacks its end would swallow the rest of the file and pass for a cut-off line.
void Splitter::require_value_at(std::size_t at) const {
  std::size_t before = at - 1;
  while (is_space(text_[before])) --before;
  if (text_[before] == ':' || text_[before] == ',' || text_[before] == '[') return;
  const std::string_view event = text_.substr(start_, at + 1 - start_);
  throw Malformed(line_ == start_line_ ? "not valid JSON near " + excerpt_around(event, at - start_)
                                       : "not valid JSON: the event is not closed: " + excerpt(event),
                  start_line_);
}

void Splitter::end_event() {
  check_size(at_);
  if (discards_ > 0) {
    --discards_;
  } else {
    pieces_->push_back({start_, at_, start_line_});
  }
  mode_ = Mode::between;
  line_has_event_ = true;
}

}  // namespace lockstep::ingest
