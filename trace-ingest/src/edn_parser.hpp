#pragma once

#include <string_view>
#include <vector>

#include "json_syntax.hpp"
#include "lockstep/ingest/arena.hpp"

namespace lockstep::ingest {

/// Reads EDN as the JSON that is closest to it. Keywords, symbols and characters become text; lists and sets
/// become arrays; a tagged value is its value; a key that is not text becomes its JSON.
class EdnParser {
 public:
  /// Parses one value, whose views point into the arena. Throws Flaw.
  Json parse(std::string_view text, detail::Arena& arena);
  /// Why the text, which is the start of an event at most, is not a value.
  Flaw find_flaw(std::string_view text);

 private:
  Json value(std::size_t level);
  Json collection(char closer, std::size_t level);
  Json map(std::size_t level, std::string_view space);
  Json dispatch(std::size_t level);
  Json string();
  void unescape(std::string& out);
  std::uint32_t code_unit();
  Json character();
  Json number(std::string_view word);
  Json other_number(std::string_view word);
  std::string_view token();
  /// Passes spaces, commas, comments and discarded values, and returns the byte after them.
  char peek(std::size_t level);
  [[noreturn]] void fail(std::string_view cause) const;

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t marks_ = 0;  ///< tags and discards that wait for their value
  detail::Arena* arena_ = nullptr;
  std::vector<Json> items_;
  std::vector<Member> members_;
};

}  // namespace lockstep::ingest
