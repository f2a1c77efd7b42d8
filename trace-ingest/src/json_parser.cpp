#include "json_parser.hpp"

#include <simdjson.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "json_syntax.hpp"
#include "limits.hpp"
#include "text.hpp"

// The pieces are joined into one array and parsed at once. A piece may be a mere guess, and `{"a":[{}` with
// `{}]}` would join into valid JSON, so each value must also end at the comma that was put after its piece.

namespace lockstep::ingest {
namespace {

/// An integer that simdjson cannot hold. A zero stands in its place in the joined text.
struct HiddenInteger {
  std::size_t offset = 0;
  std::string_view digits;
};

/// Turns simdjson's tape into views. It counts tokens, which gives each value's place in the text.
class TapeWalker {
 public:
  TapeWalker(const simdjson::dom::parser& parser, std::span<const HiddenInteger> hidden, char* strings,
             detail::Arena& arena)
      : tape_(parser.doc.tape.get()),
        word_(tape_ + 2),
        token_(parser.implementation->structural_indexes.get() + 1),
        parsed_strings_(reinterpret_cast<const char*>(parser.doc.string_buf.get())),
        strings_(strings),
        hidden_(hidden),
        arena_(arena) {}

  [[gnu::always_inline]] void read(Json& out, std::size_t level) {
    const std::uint64_t word = *word_;
    if (tag(word) == '"') {
      out = Json::string(string());
    } else if (tag(word) == 'l' && hidden_.empty()) {
      out = Json::integer(static_cast<std::int64_t>(word_[1]));
      word_ += 2;
    } else {
      read_other(out, level);
    }
    ++token_;
  }

  /// Passes the comma or bracket after a value, and returns its offset.
  std::size_t pass_separator() { return *token_++; }
  [[nodiscard]] bool at_end() const { return tag(*word_) == ']'; }
  [[nodiscard]] bool too_deep() const { return too_deep_; }
  /// The views point to where the strings are copied here, so that the parser can be used again.
  void copy_strings() const {
    if (strings_end_ != 0) std::memcpy(strings_, parsed_strings_, strings_end_);
  }

 private:
  static char tag(std::uint64_t word) { return static_cast<char>(word >> 56); }

  std::string_view string() {
    const auto offset = static_cast<std::uint32_t>(*word_++);
    std::uint32_t size = 0;
    std::memcpy(&size, parsed_strings_ + offset, sizeof size);
    strings_end_ = offset + sizeof size + size;
    return {strings_ + offset + sizeof size, size};
  }

  // Leaves the token at the value's last one.
  void read_other(Json& out, std::size_t level) {
    const std::uint64_t word = *word_++;
    switch (tag(word)) {
      case '{':
        return read_object(out, size_of(word, 2), level + 1);
      case '[':
        return read_array(out, size_of(word, 1), level + 1);
      case 'l':
        out = Json::integer(static_cast<std::int64_t>(*word_++));
        if (hidden_.front().offset == *token_) {
          out = Json::big_integer(hidden_.front().digits);
          hidden_ = hidden_.subspan(1);
        }
        return;
      case 'u':
        out = Json::unsigned_integer(*word_++);
        return;
      case 'd':
        out = Json::real(std::bit_cast<double>(*word_++));
        return;
      default:
        out = tag(word) == 'n' ? Json() : Json::boolean(tag(word) == 't');
    }
  }

  void read_object(Json& out, std::size_t size, std::size_t level) {
    auto* members = arena_.allocate<Member>(size);
    for (std::size_t i = 0; i < size; ++i) {
      members[i].name = string();
      token_ += 3;  // the brace or comma, the name and the colon
      read(members[i].value, level);
    }
    close(size, level);
    out = Json::object({members, size});
  }

  void read_array(Json& out, std::size_t size, std::size_t level) {
    Json* items = arena_.allocate<Json>(size);
    for (std::size_t i = 0; i < size; ++i) {
      ++token_;
      read(items[i], level);
    }
    close(size, level);
    out = Json::array({items, size});
  }

  void close(std::size_t size, std::size_t level) {
    ++word_;
    if (size == 0) ++token_;
    if (level > most_levels) too_deep_ = true;
  }

  [[nodiscard]] std::size_t size_of(std::uint64_t opening, std::size_t values_each) const {
    constexpr std::size_t saturated = 0xffffff;
    const std::size_t size = opening >> 32 & saturated;
    return size < saturated ? size : count_values() / values_each;
  }

  [[nodiscard]] std::size_t count_values() const {
    std::size_t count = 0;
    for (const std::uint64_t* word = word_; tag(*word) != ']' && tag(*word) != '}'; ++count) {
      const char kind = tag(*word);
      if (kind == '{' || kind == '[') {
        word = tape_ + static_cast<std::uint32_t>(*word);
      } else {
        word += kind == 'l' || kind == 'u' || kind == 'd' ? 2 : 1;
      }
    }
    return count;
  }

  const std::uint64_t* tape_;
  const std::uint64_t* word_;
  const std::uint32_t* token_;
  const char* parsed_strings_;
  char* strings_;
  std::size_t strings_end_ = 0;
  std::span<const HiddenInteger> hidden_;
  detail::Arena& arena_;
  bool too_deep_ = false;
};

}  // namespace

class JsonParser::Engine {
 public:
  bool parse(std::string_view text, std::span<const Piece> pieces, Batch& batch, std::uint32_t file) {
    join(text, pieces);
    hidden_.clear();
    simdjson::error_code error = run();
    if (error == simdjson::NUMBER_ERROR) {
      hide_big_integers(batch.arena);
      error = run();
    }
    if (error == simdjson::MEMALLOC) throw std::bad_alloc();
    if (error != simdjson::SUCCESS) return false;
    const std::size_t before = batch.events.size();
    if (walk(pieces, batch, file)) return true;
    batch.events.resize(before);
    return false;
  }

 private:
  void join(std::string_view text, std::span<const Piece> pieces) {
    const std::size_t most = pieces.back().end - pieces.front().begin + pieces.size() + 1;
    if (most > capacity_) {
      capacity_ = most + most / 8;
      joined_ = std::make_unique_for_overwrite<char[]>(capacity_ + simdjson::SIMDJSON_PADDING);
      if (parser_.allocate(capacity_, most_levels + 2) != simdjson::SUCCESS ||
          parser_.doc.allocate(std::max(capacity_, simdjson::dom::MINIMAL_DOCUMENT_CAPACITY)) !=
              simdjson::SUCCESS) {
        throw std::bad_alloc();
      }
    }
    char* out = joined_.get();
    for (const Piece& piece : pieces) {
      *out++ = ',';
      out = std::copy_n(text.data() + piece.begin, piece.end - piece.begin, out);
    }
    joined_[0] = '[';
    *out++ = ']';
    size_ = static_cast<std::size_t>(out - joined_.get());
    std::memset(out, ' ', simdjson::SIMDJSON_PADDING);
  }

  simdjson::error_code run() { return parser_.parse(joined_.get(), size_, false).error(); }

  void hide_big_integers(detail::Arena& arena) {
    for (const std::string_view digits : find_big_integers({joined_.get(), size_})) {
      const auto offset = static_cast<std::size_t>(digits.data() - joined_.get());
      hidden_.push_back({offset, arena.keep(digits)});
      std::memset(&joined_[offset], ' ', digits.size());
      joined_[offset] = '0';
    }
  }

  bool walk(std::span<const Piece> pieces, Batch& batch, std::uint32_t file) {
    // A parsed string trades its two quotes for a length and a terminator, and takes two tokens at least.
    const std::size_t most_string_bytes = size_ + 3 * (parser_.implementation->n_structural_indexes / 2);
    TapeWalker walker(parser_, hidden_, batch.arena.allocate<char>(most_string_bytes), batch.arena);
    const std::size_t before = batch.events.size();
    batch.events.resize(before + pieces.size());
    Event* event = &batch.events[before];
    std::size_t separator = 0;
    for (const Piece& piece : pieces) {
      if (walker.at_end()) return false;
      walker.read(event->json, 0);
      separator += piece.end - piece.begin + 1;
      if (walker.pass_separator() != separator) return false;
      event->line = piece.line;
      event->file = file;
      ++event;
    }
    walker.copy_strings();
    return !walker.too_deep();
  }

  simdjson::dom::parser parser_;
  std::unique_ptr<char[]> joined_;
  std::size_t capacity_ = 0;
  std::size_t size_ = 0;
  std::vector<HiddenInteger> hidden_;
};

// Here, so that only one file has to compile simdjson's header.
bool is_utf8(std::string_view text) { return simdjson::validate_utf8(text.data(), text.size()); }

JsonParser::JsonParser() : engine_(std::make_unique<Engine>()) {}
JsonParser::~JsonParser() = default;

bool JsonParser::parse(std::string_view text, std::span<const Piece> pieces, Batch& batch,
                       std::uint32_t file) {
  return pieces.empty() || engine_->parse(text, pieces, batch, file);
}

}  // namespace lockstep::ingest
