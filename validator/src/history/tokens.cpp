#include "tokens.hpp"

#include <array>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cstring>

#include "lockstep/mapping/decode.hpp"

namespace lockstep::history {
namespace {

constexpr std::size_t longest_short_text = 7;
constexpr int text_size_bits = 3;

}  // namespace

struct Tokens::Pool {
  /// A place in `bytes`, with the hash of what lies there, so that the table grows without reading it.
  struct Stored {
    std::uint64_t offset;
    std::uint32_t size;
    std::uint32_t hash;
  };
  struct Hash {
    std::size_t operator()(const Stored& stored) const { return stored.hash; }
  };
  struct Equal {
    const std::string* bytes;
    bool operator()(const Stored& a, const Stored& b) const {
      return a.hash == b.hash && bytes->compare(a.offset, a.size, *bytes, b.offset, b.size) == 0;
    }
  };

  std::string bytes;  ///< each value after its size
  boost::unordered_flat_set<Stored, Hash, Equal> index{0, Hash{}, Equal{&bytes}};
};

Tokens::Tokens() : pool_(std::make_unique<Pool>()) {}
Tokens::~Tokens() = default;

Token Tokens::of_other(const Json& json) {
  if (json.is_null()) return {};
  return json.is_string() ? of_text(json.text()) : of(decode_value(json));
}

Token Tokens::of(const Value& value) {
  if (value.is_none()) return {};
  if (const auto text = value.as_text()) return of_text(*text);
  const auto number = value.as_integer();
  if (!number) return store(Token::Kind::notation, to_string(value));
  const Token token(Token::Kind::integer, static_cast<std::uint64_t>(*number));
  return token.signed_payload() == *number ? token
                                           : store(Token::Kind::wide_integer, std::to_string(*number));
}

Token Tokens::of_text(std::string_view text) {
  if (text.size() > longest_short_text) return store(Token::Kind::long_text, text);
  std::uint64_t packed = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    packed |= std::uint64_t{static_cast<unsigned char>(text[i])} << (8 * i);
  }
  return {Token::Kind::short_text, packed << text_size_bits | text.size()};
}

Token Tokens::store(Token::Kind kind, std::string_view bytes) {
  const std::size_t start = pool_->bytes.size();
  const auto size = static_cast<std::uint32_t>(bytes.size());
  pool_->bytes.append(reinterpret_cast<const char*>(&size), sizeof size).append(bytes);
  const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>{}(bytes));
  const auto [entry, is_new] = pool_->index.insert({start + sizeof size, size, hash});
  if (!is_new) pool_->bytes.resize(start);
  return {kind, entry->offset};
}

std::string_view Tokens::stored(Token token) const {
  std::uint32_t size = 0;
  std::memcpy(&size, pool_->bytes.data() + token.payload() - sizeof size, sizeof size);
  return std::string_view(pool_->bytes).substr(token.payload(), size);
}

Value Tokens::value(Token token) const {
  switch (token.kind()) {
    case Token::Kind::integer:
      return Value::integer(token.signed_payload());
    case Token::Kind::short_text: {
      std::array<char, longest_short_text> text{};
      const std::uint64_t packed = token.payload() >> text_size_bits;
      std::memcpy(text.data(), &packed, text.size());
      return Value::text({text.data(), token.payload() & longest_short_text});
    }
    case Token::Kind::long_text:
      return Value::text(stored(token));
    case Token::Kind::wide_integer:
      return Value::integer(std::stoll(std::string(stored(token))));
    case Token::Kind::notation:
      return Value::notation(stored(token));
    default:
      return {};
  }
}

}  // namespace lockstep::history
