#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace lockstep::ingest {

/// Where an event lies in a text.
struct Piece {
  std::size_t begin = 0;
  std::size_t end = 0;
  std::uint64_t line = 0;
};

/// The first event of a file decides it.
enum class Notation : std::uint8_t { unknown, json, edn };

/// Finds the events in a text that arrives in parts, looking at each byte about once. It knows lines, lists
/// of events, loggers' prefixes and the limits; what is inside an event is for a parser to judge.
/// A copy of it is a checkpoint.
class Splitter {
 public:
  enum class Ending : std::uint8_t { not_yet, whole, cut };

  explicit Splitter(bool skip_text_lines) : skip_text_lines_(skip_text_lines) {}

  /// Appends the events that are complete in `text`, which is the last call's text and more.
  /// Throws Malformed, after appending those before the bad bytes.
  ///
  /// With `guess`, a JSON event is taken to reach to the end of its line if that is a `}`. If each piece
  /// then parses as one value, the result is the same as without; if not, go back to a checkpoint.
  void split(std::string_view text, Ending ending, bool guess, std::vector<Piece>& pieces);

  /// Returns how many bytes it no longer needs, which the next text must leave out.
  std::size_t release();
  /// The bytes that follow are the start of a new file.
  void restart_lines() { line_ = 1; }

  [[nodiscard]] Notation notation() const { return notation_; }
  [[nodiscard]] std::uint64_t line() const { return line_; }
  [[nodiscard]] std::uint64_t skipped_lines() const { return skipped_lines_; }
  /// After the end: what the text stopped in the middle of. It is empty unless that is an event.
  [[nodiscard]] const std::optional<Piece>& unfinished() const { return unfinished_; }

 private:
  enum class Mode : std::uint8_t { between, prefix, event, comment, after_open_string };
  enum class Answer : std::uint8_t { no, yes, wait };

  // Each of these returns false if it needs more text to go on.
  bool scan_between();
  bool scan_opening();
  bool scan_tag();
  bool scan_prefix();
  bool scan_comment();
  bool scan_json_event();
  bool scan_edn_event();
  bool scan_after_open_string();
  bool begin_event();

  bool guess_lines();
  void open_bracket();
  void require_value_at(std::size_t at) const;
  void end_event();
  void end_text_line();
  void refuse_or_skip(std::string_view line_text, std::uint64_t line);
  void finish();
  void check_size(std::size_t end) const;

  [[nodiscard]] std::size_t skip_spaces(std::size_t at) const;
  [[nodiscard]] std::size_t skip_tag(std::size_t at) const;
  [[nodiscard]] Answer undecided() const;
  [[nodiscard]] Answer starts_event(std::size_t brace, bool may_be_empty) const;
  [[nodiscard]] Answer starts_list() const;

  std::string_view text_;
  std::vector<Piece>* pieces_ = nullptr;
  Ending ending_ = Ending::not_yet;
  bool guess_ = false;
  std::size_t no_guess_before_ = 0;

  bool skip_text_lines_;
  Notation notation_ = Notation::unknown;
  Mode mode_ = Mode::between;
  std::size_t at_ = 0;
  std::size_t start_ = 0;  ///< of the event or line of text that is being scanned
  std::uint64_t line_ = 1;
  std::uint64_t start_line_ = 1;
  std::size_t level_ = 0;
  bool in_string_ = false;
  bool in_comment_ = false;
  bool in_list_ = false;
  bool line_has_event_ = false;
  bool saw_prefix_ = false;
  std::size_t discards_ = 0;          ///< EDN's `#_` marks that wait for their event
  std::uint64_t early_comments_ = 0;  ///< `;` lines before the notation was known
  std::uint64_t first_comment_line_ = 0;
  std::uint64_t skipped_lines_ = 0;
  std::optional<Piece> unfinished_;
};

}  // namespace lockstep::ingest
