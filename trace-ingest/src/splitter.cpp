#include "splitter.hpp"

#include <algorithm>

#include "limits.hpp"
#include "text.hpp"

// What lies between events. splitter_events.cpp finds where an event ends.

namespace lockstep::ingest {
namespace {

constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
constexpr std::size_t longest_lookahead = 4096;

// An event that somebody has commented out must not pass for one with a prefix.
bool is_comment_mark(std::string_view prefix) {
  while (!prefix.empty() && is_space(prefix.back())) prefix.remove_suffix(1);
  return prefix == "#" || prefix == "//";
}

bool is_binary(std::string_view line) {
  return std::ranges::any_of(line.substr(0, longest_lookahead), [](char c) { return c >= 0 && c < '\a'; });
}

}  // namespace

void Splitter::split(std::string_view text, Ending ending, bool guess, std::vector<Piece>& pieces) {
  text_ = text;
  ending_ = ending;
  guess_ = guess;
  no_guess_before_ = 0;
  pieces_ = &pieces;
  bool going = true;
  while (going && at_ < text_.size()) {
    switch (mode_) {
      case Mode::between:
        going = scan_between();
        break;
      case Mode::prefix:
        going = scan_prefix();
        break;
      case Mode::event:
        going = notation_ == Notation::edn ? scan_edn_event() : scan_json_event();
        break;
      case Mode::comment:
        going = scan_comment();
        break;
      case Mode::after_open_string:
        going = scan_after_open_string();
        break;
    }
  }
  if (mode_ != Mode::between && mode_ != Mode::comment) check_size(at_);
  if (ending_ != Ending::not_yet) finish();
}

std::size_t Splitter::release() {
  if (mode_ == Mode::between || mode_ == Mode::comment) start_ = at_;
  const std::size_t released = start_;
  at_ -= released;
  start_ = 0;
  return released;
}

bool Splitter::scan_between() {
  const char c = text_[at_];
  if (c == '\n') {
    ++line_;
    line_has_event_ = false;
  } else if (is_space(c) || (c == ',' && (line_has_event_ || in_list_ || notation_ == Notation::edn))) {
    // Only a separator.
  } else if (in_list_ && (c == ']' || (c == ')' && notation_ != Notation::json))) {
    in_list_ = false;
    line_has_event_ = true;
  } else if (c == ';' && notation_ != Notation::json) {
    if (early_comments_++ == 0) first_comment_line_ = line_;
    mode_ = Mode::comment;
  } else {
    return scan_opening();
  }
  ++at_;
  return true;
}

bool Splitter::scan_opening() {
  const char c = text_[at_];
  const std::string_view rest = text_.substr(at_);
  if (c == '{') {
    const Answer answer = in_list_ || line_has_event_ ? Answer::yes : starts_event(at_, true);
    if (answer != Answer::no) return answer == Answer::yes && begin_event();
  } else if (!in_list_ && (c == '[' || (c == '(' && notation_ != Notation::json))) {
    const Answer answer = starts_list();
    if (answer == Answer::wait) return false;
    if (answer == Answer::yes) {
      in_list_ = true;
      ++at_;
      return true;
    }
  } else if (c == '#' && notation_ != Notation::json) {
    const std::size_t before = at_;
    if (!scan_tag()) return false;
    if (at_ != before) return true;
  } else if (rest.starts_with(byte_order_mark)) {
    at_ += byte_order_mark.size();
    return true;
  } else if (byte_order_mark.starts_with(rest)) {
    return false;
  }
  if (in_list_)
    throw Malformed("expected an event or the end of the list, but found " + excerpt(rest), line_);
  if (line_has_event_) throw Malformed("text follows the event: " + excerpt(rest), line_);
  mode_ = Mode::prefix;
  start_ = at_;
  start_line_ = line_;
  return true;
}

// Passes EDN's `#_`, or a tag that an event follows, and otherwise stays.
bool Splitter::scan_tag() {
  const bool discard = text_.substr(at_).starts_with("#_");
  const std::size_t end = discard ? at_ + 2 : skip_tag(at_);
  const std::size_t next = skip_spaces(end);
  if (next == text_.size() && (ending_ == Ending::not_yet || in_list_ || notation_ == Notation::edn))
    return false;
  if (next == text_.size() || end == at_ + 1 || (text_[next] != '{' && text_[next] != '#')) return true;
  if (text_[next] == '{' && notation_ == Notation::unknown) {
    const std::size_t first = skip_spaces(next + 1);
    if (first == text_.size() && ending_ == Ending::not_yet) return false;
    if (first < text_.size() && text_[first] != ':') return true;
  } else if (text_[next] == '#' && !discard) {
    return true;
  }
  notation_ = Notation::edn;
  if (discard) ++discards_;
  at_ = end;
  return true;
}

bool Splitter::scan_prefix() {
  for (; at_ < text_.size(); ++at_) {
    if (text_[at_] == '\n') {
      end_text_line();
      return true;
    }
    if (text_[at_] != '{') continue;
    const Answer answer = starts_event(at_, false);
    if (answer == Answer::wait) return false;
    const std::string_view prefix = text_.substr(start_, at_ - start_);
    if (answer == Answer::no || is_comment_mark(prefix.substr(0, prefix.find('{')))) continue;
    check_size(at_);
    saw_prefix_ = true;
    return begin_event();
  }
  return true;
}

bool Splitter::scan_comment() {
  at_ = std::min(text_.find('\n', at_), text_.size());
  if (at_ < text_.size()) mode_ = Mode::between;
  return true;
}

bool Splitter::begin_event() {
  if (notation_ == Notation::unknown) {
    const std::size_t first = skip_spaces(at_ + 1);
    if (first == text_.size() && ending_ == Ending::not_yet) return false;
    notation_ = first < text_.size() && text_[first] == ':' ? Notation::edn : Notation::json;
    if (notation_ == Notation::json && early_comments_ > 0) {
      refuse_or_skip(";...", first_comment_line_);
      skipped_lines_ += early_comments_ - 1;
    }
  }
  if (guess_ && notation_ == Notation::json && at_ >= no_guess_before_ && guess_lines()) return true;
  mode_ = Mode::event;
  start_ = at_;
  start_line_ = line_;
  return true;
}

void Splitter::end_text_line() {
  check_size(at_);
  const std::string_view line_text = text_.substr(start_, at_ - start_);
  // A line that opens with a brace is a damaged event, and skipping it would lose a step.
  if (line_text.starts_with('{')) {
    throw Malformed(
        std::string(notation_ == Notation::edn ? "not an EDN map with keywords for keys: "
                                               : "not valid JSON, whose names stand in double quotes: ") +
            excerpt(line_text),
        start_line_);
  }
  refuse_or_skip(line_text, start_line_);
  mode_ = Mode::between;
}

void Splitter::refuse_or_skip(std::string_view line_text, std::uint64_t line) {
  if (skip_text_lines_) {
    ++skipped_lines_;
    return;
  }
  throw Malformed(
      (is_binary(line_text) ? "this is binary data, not an event: " : "this line holds no event: ") +
          excerpt(line_text) + "; --skip-text-lines skips such lines",
      line);
}

void Splitter::finish() {
  if (mode_ == Mode::event || mode_ == Mode::after_open_string) {
    std::size_t end = text_.size();
    while (end > start_ && is_space(text_[end - 1])) --end;
    unfinished_ = Piece{start_, end, start_line_};
    return;
  }
  // Where events have a prefix, a last line with no newline may have been cut before its event began.
  // And a crash can leave zeros where the last block of a file should be.
  const bool only_zeros = line_ > 1 && text_.find_first_not_of('\0', start_) == std::string_view::npos;
  const bool cut_in_prefix = mode_ == Mode::prefix && (saw_prefix_ || only_zeros || ending_ == Ending::cut);
  if (mode_ == Mode::prefix && !cut_in_prefix) end_text_line();
  if (cut_in_prefix || in_list_ || ending_ == Ending::cut || at_ < text_.size())
    unfinished_ = Piece{0, 0, line_};
}

void Splitter::check_size(std::size_t end) const {
  if (end - start_ <= most_event_bytes) return;
  throw Malformed(mode_ == Mode::prefix ? "the line is longer than 64 MiB, and no event has begun on it"
                                        : "the event is larger than 64 MiB",
                  start_line_);
}

// Looks no further than longest_lookahead, so that a decision never holds much text back.
std::size_t Splitter::skip_spaces(std::size_t at) const {
  const std::size_t end = std::min(text_.size(), at + longest_lookahead);
  while (at < end && is_space(text_[at])) ++at;
  return at;
}

std::size_t Splitter::skip_tag(std::size_t at) const {
  constexpr std::string_view marks = "./-_$";
  const std::size_t end = std::min(text_.size(), at + longest_lookahead);
  ++at;
  while (at < end && (is_letter(text_[at]) || is_digit(text_[at]) || marks.find(text_[at]) != marks.npos))
    ++at;
  return at;
}

// The answer where the text stops before it can tell: at the very end, something was begun and cut off.
Splitter::Answer Splitter::undecided() const {
  return ending_ == Ending::not_yet ? Answer::wait : Answer::yes;
}

// Braces also occur in prefixes, as in `{worker-1}`, so an event's must be followed by a name.
Splitter::Answer Splitter::starts_event(std::size_t brace, bool may_be_empty) const {
  const std::size_t first = skip_spaces(brace + 1);
  if (first == text_.size()) return undecided();
  const char c = text_[first];
  const bool edn = notation_ != Notation::json && (c == ':' || (notation_ == Notation::edn && may_be_empty));
  return c == '"' || edn || is_space(c) || (c == '}' && may_be_empty) ? Answer::yes : Answer::no;
}

// So do brackets, as in `[INFO]`.
Splitter::Answer Splitter::starts_list() const {
  std::size_t first = skip_spaces(at_ + 1);
  if (first < text_.size() && text_[first] == '#' && notation_ != Notation::json)
    first = skip_spaces(skip_tag(first));
  if (first == text_.size()) return undecided();
  const char c = text_[first];
  if (c == '{') return starts_event(first, true);
  if (c == ']' || c == ')') {
    const std::size_t next = text_.substr(0, first + longest_lookahead).find_first_not_of(" \t", first + 1);
    if (next == std::string_view::npos)
      return text_.size() > first + longest_lookahead ? Answer::yes : undecided();
    return is_space(text_[next]) ? Answer::yes : Answer::no;
  }
  const bool own_line = text_.substr(at_, first - at_).find('\n') != std::string_view::npos;
  return own_line || is_space(c) || (c == ';' && notation_ != Notation::json) ? Answer::yes : Answer::no;
}

}  // namespace lockstep::ingest
