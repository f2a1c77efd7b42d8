#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "lockstep/ingest/json.hpp"
#include "lockstep/model/value.hpp"

namespace lockstep::history {

/// A value in one word. Equal values of one key have equal tokens.
class Token {
 public:
  enum class Kind : std::uint8_t {
    null,
    integer,
    short_text,
    long_text,
    wide_integer,
    notation,
    prefix,  ///< so many elements of its key's longest list
    stray,   ///< a list that is no such prefix, by its number
  };

  constexpr Token() = default;
  constexpr Token(Kind kind, std::uint64_t payload)
      : bits_(payload << kind_bits | static_cast<unsigned>(kind)) {}

  [[nodiscard]] Kind kind() const { return static_cast<Kind>(bits_ & ((1U << kind_bits) - 1)); }
  [[nodiscard]] std::uint64_t payload() const { return bits_ >> kind_bits; }
  [[nodiscard]] std::int64_t signed_payload() const { return static_cast<std::int64_t>(bits_) >> kind_bits; }
  [[nodiscard]] bool is_list() const { return kind() >= Kind::prefix; }

  friend auto operator<=>(const Token&, const Token&) = default;
  friend std::size_t hash_value(const Token& token) { return token.bits_; }

 private:
  static constexpr int kind_bits = 3;
  std::uint64_t bits_ = 0;
};

/// Gives values their tokens. Small integers and short texts need no memory; the rest is stored once.
class Tokens {
 public:
  Tokens();
  ~Tokens();
  Tokens(const Tokens&) = delete;
  Tokens& operator=(const Tokens&) = delete;

  Token of(const Json& json) {
    if (json.kind() == Json::Kind::integer) {
      const Token token(Token::Kind::integer, json.as_unsigned());
      if (token.signed_payload() == json.as_integer()) return token;
    }
    return of_other(json);
  }
  Token of(const Value& value);
  /// Requires a token that this object gave.
  [[nodiscard]] Value value(Token token) const;

 private:
  struct Pool;

  Token of_other(const Json& json);
  Token of_text(std::string_view text);
  Token store(Token::Kind kind, std::string_view bytes);
  [[nodiscard]] std::string_view stored(Token token) const;

  std::unique_ptr<Pool> pool_;
};

}  // namespace lockstep::history
