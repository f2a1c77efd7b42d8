#include "fingerprint.hpp"

#include <algorithm>

#include "lockstep/mapping/decode.hpp"

namespace lockstep::history {
namespace {

constexpr std::uint64_t small_key_limit = 1U << 20;
// Leaves room for a few graph nodes and edges for each operation, within 32 bits.
constexpr std::size_t most_operations = 500'000'000;

void sort_if_long(Column<Access>& accesses, Range range) {
  if (range.size() <= History::most_unsorted) return;
  std::sort(accesses.begin() + range.first, accesses.begin() + range.last,
            [](const Access& a, const Access& b) { return a.key < b.key; });
}

}  // namespace

FingerprintWriter::FingerprintWriter(History& history, const Value& initial_value) : history_(history) {
  history_.initial = history_.tokens.of(initial_value);
  if (to_string(initial_value).starts_with('[')) initial_list_ = initial_value;
}

Index FingerprintWriter::key(const Json& name) {
  if (name.kind() != Json::Kind::integer || name.as_unsigned() >= small_key_limit) {
    return add_key(decode_name(name, "key"));
  }
  if (name.as_unsigned() >= small_key_numbers_.size())
    small_key_numbers_.resize(name.as_unsigned() + 1, none);
  Index& number = small_key_numbers_[name.as_unsigned()];
  if (number == none) number = add_key(decode_name(name, "key"));
  return number;
}

Index FingerprintWriter::add_key(Name name) {
  const auto [entry, is_new] = key_numbers_.try_emplace(std::move(name), history_.keys.size());
  if (is_new) {
    history_.keys.push_back({entry->first});
    touches_.emplace_back();
  }
  return entry->second;
}

void FingerprintWriter::open(Outcome outcome) {
  outcome_ = outcome;
  txn_ = history_.txns.size();
  first_read_ = history_.reads.size();
  first_write_ = history_.writes.size();
  if (std::size_t{txn_} + first_read_ + first_write_ + history_.discarded.size() > most_operations) {
    throw BadInput("a history may have at most 500 million transactions and operations");
  }
}

void FingerprintWriter::add(Operation operation, Index key, const Json& value) {
  if (operation == Operation::read) {
    if (outcome_ == Outcome::committed) read(key, token(key, value));
    return;
  }
  if (touches_[key].changed_by != operation) mark(key, operation);
  if (operation == Operation::write) return write(key, token(key, value));
  const Token element = history_.tokens.of(value);
  history_.appends.push_back({element, key, txn_});
  own_appends_[key].push_back(element);
  write(key, element);
}

void FingerprintWriter::close(Transaction txn, Name name) {
  txn.outcome = outcome_;
  txn.reads = {first_read_, history_.reads.size()};
  txn.writes = {first_write_, history_.writes.size()};
  sort_if_long(history_.reads, txn.reads);
  sort_if_long(history_.writes, txn.writes);
  for (const Access& reread : rereads_) history_.reads.push_back(reread);
  txn.rereads_end = history_.reads.size();
  rereads_.clear();
  if (!own_appends_.empty()) own_appends_ = decltype(own_appends_)();
  history_.txns.push_back(txn);
  history_.names.push_back(std::move(name));
}

inline FingerprintWriter::Touch& FingerprintWriter::touch(Index key) {
  Touch& touch = touches_[key];
  if (touch.txn != txn_) touch = {.txn = txn_, .changed_by = touch.changed_by};
  return touch;
}

inline void FingerprintWriter::read(Index key, Token value) {
  if (value.is_list()) history_.list_reads.push_back({value, key, txn_});
  const Index own_write = touch(key).write;
  if (own_write == none) return note_external_read(key, value);
  if (history_.keys[key].appended) return read_after_appends(key, value);
  const Token written = history_.writes[own_write].value;
  if (value != written) history_.misreads.push_back({{value, key, txn_}, written});
}

// The list must end with the transaction's own appends. What comes before them is a read of the store.
void FingerprintWriter::read_after_appends(Index key, Token value) {
  const std::vector<Token>& own = own_appends_[key];
  const std::span<const Token> list = history_.elements(key, value);
  if (list.size() < own.size() || !std::equal(own.rbegin(), own.rend(), list.rbegin())) {
    history_.misreads.push_back({{value, key, txn_}, own.back()});
    return;
  }
  elements_.assign(list.begin(), list.end() - static_cast<std::ptrdiff_t>(own.size()));
  note_external_read(key, list_token(key, elements_));
}

inline void FingerprintWriter::note_external_read(Index key, Token value) {
  Touch& touch = touches_[key];
  if (!touch.was_read) {
    history_.reads.push_back({value, key, txn_});
  } else if (touch.last_read != value) {
    rereads_.push_back({value, key, txn_});
  }
  touch.was_read = true;
  touch.last_read = value;
}

inline void FingerprintWriter::write(Index key, Token value) {
  if (outcome_ == Outcome::aborted) return history_.discarded.push_back({value, key, txn_});
  Index& own_write = touch(key).write;
  if (own_write == none) {
    own_write = history_.writes.size();
    history_.writes.push_back({value, key, txn_});
  } else {
    history_.discarded.push_back(history_.writes[own_write]);
    history_.writes[own_write].value = value;
  }
}

void FingerprintWriter::mark(Index key, Operation operation) {
  touches_[key].changed_by = operation;
  Key& entry = history_.keys[key];
  (operation == Operation::write ? entry.written : entry.appended) = true;
  if (entry.written && entry.appended) {
    throw BadInput("the key " + describe(entry.name) +
                   " is both written and appended to; it must be a register or a list");
  }
  if (entry.appended && !initial_list_.is_none() && initial_list_ != Value::list({})) {
    throw BadInput("a list that is appended to starts empty, but --initial-value is " +
                   describe(initial_list_));
  }
}

inline Token FingerprintWriter::token(Index key, const Json& value) {
  return value.is_array() ? array_token(key, value) : history_.tokens.of(value);
}

Token FingerprintWriter::array_token(Index key, const Json& value) {
  if (!initial_list_.is_none() && decode_value(value) == initial_list_) return history_.initial;
  elements_.clear();
  for (const Json& element : value.items()) elements_.push_back(history_.tokens.of(element));
  return list_token(key, elements_);
}

// The longest list only grows, so a list that is a prefix of it stays one, and a stray stays a stray.
Token FingerprintWriter::list_token(Index key, std::span<const Token> elements) {
  std::vector<Token>& longest = history_.keys[key].longest_list;
  const auto [mine, theirs] = std::mismatch(elements.begin(), elements.end(), longest.begin(), longest.end());
  if (mine == elements.end() || theirs == longest.end()) {
    longest.insert(longest.end(), mine, elements.end());
    return {Token::Kind::prefix, elements.size()};
  }
  const auto [entry, is_new] =
      stray_numbers_.try_emplace({elements.begin(), elements.end()}, history_.stray_lists.size());
  if (is_new) history_.stray_lists.push_back(entry->first);
  return {Token::Kind::stray, entry->second};
}

}  // namespace lockstep::history
