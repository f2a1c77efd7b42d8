#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <map>
#include <vector>

#include "history.hpp"

namespace lockstep::history {

enum class Operation : std::uint8_t { read, write, append };

/// Boils the operations of one transaction after another down to their fingerprints, in a History.
class FingerprintWriter {
 public:
  FingerprintWriter(History& history, const Value& initial_value);

  Index key(const Json& name);

  void open(Outcome outcome);
  /// Throws BadInput for a key that is both written and appended to.
  void add(Operation operation, Index key, const Json& value);
  /// Fills in the transaction's ranges and adds it to the history.
  void close(Transaction txn, Name name);

 private:
  /// What the open transaction did to a key; stale unless `txn` is that transaction.
  struct Touch {
    Token last_read;
    Index txn = none;
    Index write = none;
    bool was_read = false;
    Operation changed_by = Operation::read;  ///< in any transaction; `read` until the key is first changed
  };

  void read(Index key, Token value);
  void read_after_appends(Index key, Token value);
  void note_external_read(Index key, Token value);
  void write(Index key, Token value);
  void mark(Index key, Operation operation);
  Touch& touch(Index key);
  Token token(Index key, const Json& value);
  Token array_token(Index key, const Json& value);
  Token list_token(Index key, std::span<const Token> elements);
  Index add_key(Name name);

  History& history_;
  Value initial_list_;  ///< set where the initial value is itself a list
  boost::unordered_flat_map<Name, Index> key_numbers_;
  Indices small_key_numbers_;  ///< by the key, where it is a small integer
  std::map<std::vector<Token>, Index> stray_numbers_;
  std::vector<Touch> touches_;
  std::vector<Access> rereads_;
  std::vector<Token> elements_;
  boost::unordered_flat_map<Index, std::vector<Token>> own_appends_;
  Outcome outcome_ = Outcome::committed;
  Index txn_ = 0;
  Index first_read_ = 0;
  Index first_write_ = 0;
};

}  // namespace lockstep::history
