#pragma once

#include <span>
#include <vector>

#include "column.hpp"
#include "lockstep/model/violation.hpp"
#include "tokens.hpp"

namespace lockstep::history {

// A version is the index of a write, or one of these.
constexpr Index initial_version = none - 1;
constexpr Index missing_version = none - 2;  ///< what a read returned, where no version explains it
inline bool is_write(Index version) { return version < missing_version; }

enum class Outcome : std::uint8_t { committed, aborted, unknown };

struct Access {
  Token value;
  Index key;
  Index txn;
};

struct Transaction {
  Origin origin;
  Timestamp read_ts;
  Timestamp commit_ts;
  std::int64_t start = 0;
  std::int64_t end = 0;
  Index client = none;
  Range reads;            ///< its first read of each key before writing it; only if it committed
  Index rereads_end = 0;  ///< after `reads` come the later reads that returned something else
  Range writes;           ///< its last write of each key; none if it aborted
  Outcome outcome = Outcome::committed;
  bool has_read_ts : 1 = false;
  bool has_commit_ts : 1 = false;
  bool has_view : 1 = false;
  bool has_start : 1 = false;
  bool has_end : 1 = false;
  bool line_is_guess : 1 = false;
  bool keeps_session : 1 = false;
};

struct Key {
  Name name;
  bool written = false;
  bool appended = false;
  std::vector<Token> longest_list;
};

/// A read that does not return its transaction's own last write of the key.
struct Misread {
  Access read;
  Token written;
};

/// One entry of a `state.latest`.
struct Reported {
  Index txn;
  Index key;
  Value value;
};

/// The transactions of a trace, in the order of their ending lines. It does not depend on the model.
struct History {
  /// A transaction with more first reads, or more writes, than this has them sorted by key.
  static constexpr Index most_unsorted = 24;

  Column<Transaction> txns;
  Array<Name> names;
  std::vector<Key> keys;
  std::vector<Name> clients;
  Column<Access> reads;
  Column<Access> writes;
  Column<Access> discarded;   ///< writes that were aborted, or overwritten by their own transaction
  Column<Access> appends;     ///< all of them, in order; each is also among the two above
  Column<Access> list_reads;  ///< whole, with the transaction's own appends
  std::vector<Misread> misreads;
  std::vector<Reported> reported;
  std::vector<std::vector<Token>> stray_lists;
  Column<Index> viewed;      ///< the members of all views, as indices into `viewed_names`
  std::vector<Range> views;  ///< by transaction, where `has_views`
  std::vector<Name> viewed_names;
  Tokens tokens;
  Token initial;
  bool has_read_ts = false;
  bool has_views = false;
  bool has_commit_ts = false;  ///< some committed update has one
  bool has_unknowns = false;

  [[nodiscard]] bool is_list(Index key) const { return !appends.empty() && !keys[key].written; }
  [[nodiscard]] std::span<const Token> elements(Index key, Token list) const;
  [[nodiscard]] Value value(Index key, Token token) const;
  /// The transaction's last write of the key, or `none`.
  [[nodiscard]] Index find_write(Index txn, Index key) const;
  /// The transaction's first read of the key, or `none`.
  [[nodiscard]] Index find_read(Index txn, Index key) const;
};

}  // namespace lockstep::history
