#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "lockstep/model/violation.hpp"

namespace lockstep::storage {

/// The log as replay needs it: its greatest timestamps, now and after a rollback to the stable one.
class Log {
 public:
  struct Entry {
    Timestamp ts;
    Name txn;
    Origin origin;
    bool commit = false;
  };

  void append(Entry entry) {
    const auto place = static_cast<std::uint32_t>(rows_.size());
    Row row{std::move(entry), none, none};
    if (place > 0) {
      row.newest = rows_.back().newest;
      row.newest_commit = rows_.back().newest_commit;
    }
    const auto raise = [&](std::uint32_t& best) {
      if (best == none || row.entry.ts >= rows_[best].entry.ts) best = place;
    };
    raise(row.newest);
    if (row.entry.commit) raise(row.newest_commit);
    rows_.push_back(std::move(row));
  }
  void pop() { rows_.pop_back(); }

  [[nodiscard]] const Entry* newest() const { return rows_.empty() ? nullptr : at(rows_.back().newest); }
  [[nodiscard]] const Entry* newest_commit() const {
    return rows_.empty() ? nullptr : at(rows_.back().newest_commit);
  }
  [[nodiscard]] std::size_t size() const { return rows_.size(); }

  /// The log after a rollback to `stable`. Only its greatest entry and greatest commit can matter again.
  [[nodiscard]] Log up_to(const Timestamp& stable) const;
  /// A log that gives the same answers, also after a rollback to `stable` or later.
  [[nodiscard]] Log compacted(const Timestamp& stable) const;

 private:
  static constexpr std::uint32_t none = UINT32_MAX;
  /// An entry, and the places of the greatest entry and commit up to it.
  struct Row {
    Entry entry;
    std::uint32_t newest;
    std::uint32_t newest_commit;
  };
  [[nodiscard]] const Entry* at(std::uint32_t place) const {
    return place == none ? nullptr : &rows_[place].entry;
  }

  std::vector<Row> rows_;
};

}  // namespace lockstep::storage
