#include "lockstep/ingest/pointer.hpp"

#include <charconv>

namespace lockstep {
namespace {

std::size_t index_named(std::string_view name) {
  std::size_t index = 0;
  const auto [end, error] = std::from_chars(name.data(), name.data() + name.size(), index);
  const bool whole = error == std::errc() && end == name.data() + name.size();
  return whole && (name.size() == 1 || name[0] != '0') ? index : SIZE_MAX;
}

}  // namespace

std::optional<Pointer> Pointer::parse(std::string_view text) {
  if (!text.empty() && text[0] != '/') return std::nullopt;
  Pointer pointer;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '/') {
      pointer.tokens_.emplace_back();
    } else if (text[at] != '~') {
      pointer.tokens_.back().name += text[at];
    } else if (++at < text.size() && (text[at] == '0' || text[at] == '1')) {
      pointer.tokens_.back().name += text[at] == '0' ? '~' : '/';
    } else {
      return std::nullopt;
    }
  }
  for (Token& token : pointer.tokens_) token.index = index_named(token.name);
  return pointer;
}

}  // namespace lockstep
