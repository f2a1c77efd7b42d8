#pragma once

#include <vector>

#include "lists.hpp"

namespace lockstep::history {

/// Which versions each read may have returned, going by values alone.
class Sources {
 public:
  /// Unless the history is `whole`, a read that a later line may explain otherwise is left open.
  Sources(const History& history, const Lists& lists, bool whole);

  /// By read: the likeliest version, `missing_version`, or `none` where the read is left open.
  [[nodiscard]] const Indices& likeliest() const { return likeliest_; }
  /// The reads that have several candidates, ascending.
  [[nodiscard]] const Indices& ambiguous() const { return ambiguous_; }
  /// At most `most` of the versions that hold the value that an ambiguous read returned.
  [[nodiscard]] Indices candidates(Index read, std::size_t most) const;

 private:
  class Table;

  void match_in_line_order(Table& table);
  void note_repeat(Index write, Index earlier);
  void find_ambiguous();
  void leave_repairable_reads_open();

  const History& history_;
  Indices likeliest_;
  Indices ambiguous_;
  Indices twin_;               ///< by write: the next in a ring of those with its key and value
  Indices restorers_;          ///< by key: a write of the initial value
  std::vector<bool> repeats_;  ///< by key: it held some value twice
};

/// By member of a view: the transaction that it names, or `none` if there is none so far.
/// Throws BadInput for such a name if the history is `whole`.
Indices resolve_views(const History& history, bool whole);

}  // namespace lockstep::history
