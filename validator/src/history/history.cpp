#include "history.hpp"

#include <algorithm>

namespace lockstep::history {
namespace {

Index find_access(const Column<Access>& accesses, Range range, Index key) {
  if (range.size() <= History::most_unsorted) {
    for (const Index i : range) {
      if (accesses[i].key == key) return i;
    }
    return none;
  }
  const Access* last = accesses.begin() + range.last;
  const Access* found = std::partition_point(accesses.begin() + range.first, last,
                                             [&](const Access& access) { return access.key < key; });
  return found != last && found->key == key ? static_cast<Index>(found - accesses.begin()) : none;
}

}  // namespace

std::span<const Token> History::elements(Index key, Token list) const {
  if (list.kind() == Token::Kind::stray) return stray_lists[list.payload()];
  if (list.kind() == Token::Kind::prefix) return std::span(keys[key].longest_list).first(list.payload());
  return {};
}

Value History::value(Index key, Token token) const {
  if (!token.is_list()) return tokens.value(token);
  std::vector<Value> items;
  for (const Token element : elements(key, token)) items.push_back(tokens.value(element));
  return Value::list(items);
}

Index History::find_write(Index txn, Index key) const { return find_access(writes, txns[txn].writes, key); }

Index History::find_read(Index txn, Index key) const { return find_access(reads, txns[txn].reads, key); }

}  // namespace lockstep::history
