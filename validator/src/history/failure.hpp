#pragma once

#include <string>
#include <string_view>

#include "execution.hpp"
#include "lockstep/model/schema.hpp"

namespace lockstep::history {

namespace clause {
constexpr std::string_view replay_order = "replay-order";
constexpr std::string_view read_own = "read-own";
constexpr std::string_view list_prefix = "list-prefix";
constexpr std::string_view read_committed = "read-committed";
constexpr std::string_view view_committed = "view-committed";
constexpr std::string_view view_kept = "view-kept";
constexpr std::string_view read_value = "read-value";
constexpr std::string_view view_complete = "view-complete";
constexpr std::string_view view_closed = "view-closed";
constexpr std::string_view serializable = "serializable";
constexpr std::string_view no_conflict = "no-conflict";
constexpr std::string_view session = "session";
constexpr std::string_view real_time = "real-time";
constexpr std::string_view latest = "latest";
}  // namespace clause

/// The guard of a commit under the model, in the order that it is checked.
std::vector<Schema::Clause> clauses_of(const Model& model);

/// Why a model refuses one Execution.
struct Failure {
  Index txn = none;
  Index position = 0;  ///< how many transactions were replayed before it
  Violation violation;
  std::vector<Edge> edges;
  std::string doubt;  ///< if set, the failure is not certain, and this says what would settle it
  std::optional<std::uint64_t> passing_clock_error;
};

/// Puts the transactions, keys and versions of an execution into words, and those into failures.
class Narrator {
 public:
  explicit Narrator(const Execution& execution) : execution_(execution), history_(execution.history) {}

  [[nodiscard]] std::string name(Index txn) const { return describe(history_.names[txn]); }
  [[nodiscard]] std::string key(Index key) const { return describe(history_.keys[key].name); }
  [[nodiscard]] std::string client(Index txn) const {
    return describe(history_.clients[history_.txns[txn].client]);
  }
  /// `x = 1`
  [[nodiscard]] std::string access(const Access& access) const;
  /// The same for a version; a list shows only its last element.
  [[nodiscard]] std::string version(Index key, Index version) const;
  /// What the key holds at that version; for a list, all of it.
  [[nodiscard]] Value value(Index key, Index version) const;
  [[nodiscard]] std::string why(const Edge& edge) const;

  [[nodiscard]] Failure fail(Index txn, std::string_view clause, std::string message,
                             std::string anomaly = "") const;
  void cite(Failure& failure, Index txn, std::string role) const;
  /// Adds a chain or cycle, and cites each transaction on it.
  void add_edges(Failure& failure, const std::vector<Edge>& edges) const;
  /// Adds what a read returned, the version that it had to return, and the key's versions around them.
  void add_read(Failure& failure, Index read, Index returned, Index due) const;
  /// Names `version_order` if it is only their lines that put one version before the other.
  void hint_at_line_order(Failure& failure, Index earlier, Index later) const;

 private:
  [[nodiscard]] std::string step(Index txn) const;

  const Execution& execution_;
  const History& history_;
};

/// The usual name of a cycle of dependencies; empty if it has none.
std::string name_anomaly(const Execution& execution, const std::vector<Edge>& cycle);

/// The failure of a transaction whose view must hold a writer that overwrote what it read.
/// `cycle` runs from that writer to the transaction, and ends with the RW edge back.
Failure explain_overwritten_read(const Execution& execution, const std::vector<Edge>& cycle);

}  // namespace lockstep::history
