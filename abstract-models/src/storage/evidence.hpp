#pragma once

#include <fmt/format.h>

#include "lockstep/storage/model.hpp"

namespace lockstep::storage {

/// Writes a violation's message and causes from what the indexed store remembers.
class Evidence {
 public:
  using Store = IndexedStore;

  Evidence(const Store& of, Violation& into) : store(of), violation(into) {}

  template <class... Args>
  void say(fmt::format_string<Args...> text, Args&&... args) {
    violation.message = fmt::format(text, std::forward<Args>(args)...);
  }
  [[nodiscard]] bool failed(const auto& clause) const { return violation.clause == clause.name; }
  void compare(Value expected, Value actual);

  // Each cites a step at most once, with the first role that it is given.
  void cite(Origin origin, std::string step, std::string role);
  void cite_begin(const Store::Txn& txn, std::string role);
  void cite_prepare(const Store::Txn& txn, std::string role);
  void cite_write(Origin origin, const Name& txn, const Name& key, const Value& value, std::string role);
  void cite_pending(const Store::Key& key, std::string role);
  void cite_version(const Store::Key& key, const Store::Version& version, std::string written,
                    std::string committed);
  void cite_entry(const Log::Entry& entry, std::string role);
  void cite_stable();
  void cite_oldest();
  void cite_rollback();

  /// The steps that decide what the transaction sees of the key.
  void cite_visible(const Store::Txn& reader, const Store::Key& key);
  /// Where a value that the engine gave for the key came from, and why it is the wrong one.
  /// Returns false if no write of it is remembered.
  bool cite_source(const Store::Key& key, const Value& value, const Store::Txn* reader);
  /// The key's versions round the one that `reader` sees, or the newest where there is no reader.
  void show_versions(const Store::Key& key, const Store::Txn* reader);

  const Store& store;
  Violation& violation;
};

}  // namespace lockstep::storage
