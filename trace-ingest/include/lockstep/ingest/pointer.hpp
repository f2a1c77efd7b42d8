#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lockstep/ingest/json.hpp"

namespace lockstep {

/// A JSON Pointer (RFC 6901), parsed once.
class Pointer {
 public:
  /// Points at the whole value.
  Pointer() = default;
  /// Empty unless the text is empty or starts with `/`, and each `~` is followed by `0` or `1`.
  static std::optional<Pointer> parse(std::string_view text);

  /// Null if the value has nothing there.
  [[nodiscard]] const Json* find(const Json& root) const {
    const Json* at = &root;
    for (const Token& token : tokens_) {
      if (at->is_array()) {
        at = token.index < at->items().size() ? &at->items()[token.index] : nullptr;
      } else {
        at = at->find(token.name);
      }
      if (at == nullptr) break;
    }
    return at;
  }

 private:
  struct Token {
    std::string name;
    std::size_t index;  ///< beyond every list, where the name is no index
  };
  std::vector<Token> tokens_;
};

}  // namespace lockstep
