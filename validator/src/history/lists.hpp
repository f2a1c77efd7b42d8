#pragma once

#include <optional>
#include <vector>

#include "history.hpp"

namespace lockstep::history {

/// What the lists that were read say about the order of each key's appends.
class Lists {
 public:
  /// Why a list cannot be a prefix of any order of the appends.
  struct Flaw {
    enum class Kind : std::uint8_t { diverges, twice, never_appended, aborted, interleaved };
    Kind kind;
    Index at;     ///< the place of the element in the list
    Index other;  ///< the transaction that appended it, or that read the other list; may be `none`
  };
  struct FlawedRead {
    Access read;
    Flaw flaw;
  };

  /// Unless the history is `whole`, an element that nobody appended is no flaw yet.
  /// Throws Undecided where an element that was read was appended twice.
  Lists(const History& history, bool whole);

  /// The version that a read of a list returned; `none` for a flawed list.
  [[nodiscard]] Index version_of(const Access& read) const;
  /// The key's versions that some list holds, in order.
  [[nodiscard]] const Indices& listed(Index key) const { return orders_[key].versions; }
  [[nodiscard]] const std::vector<FlawedRead>& flawed_reads() const { return flawed_reads_; }
  /// The transactions that have an element in some list.
  [[nodiscard]] const Indices& observed() const { return observed_; }

 private:
  struct Order {
    Indices ends;  ///< by sound element: the version that it ends, or `missing_version`
    Indices versions;
    std::optional<Flaw> flaw;  ///< of the element after the sound ones
  };
  class Appends;

  Order trace(const Appends& appends, Index key, bool whole);
  void find_flawed_reads();

  const History& history_;
  std::vector<Order> orders_;
  std::vector<FlawedRead> flawed_reads_;
  Indices observed_;
};

}  // namespace lockstep::history
