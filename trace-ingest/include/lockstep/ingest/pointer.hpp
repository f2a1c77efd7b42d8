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
        at = at->is_object() ? member_named(at->members(), token.name) : nullptr;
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

  // Names are short, so a loop is faster here than the call that Json::find makes to compare them.
  static const Json* member_named(std::span<const Member> members, std::string_view name) {
    for (const Member& member : members) {
      if (member.name.size() != name.size()) continue;
      std::size_t same = 0;
      while (same < name.size() && member.name[same] == name[same]) ++same;
      if (same == name.size()) return &member.value;
    }
    return nullptr;
  }

  std::vector<Token> tokens_;
};

}  // namespace lockstep
