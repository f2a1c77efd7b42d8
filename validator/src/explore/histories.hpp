#pragma once

#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "lockstep/catalog.hpp"
#include "lockstep/subject.hpp"

namespace lockstep::exploring {

/// `t1`, `k1`: how the built-in subjects and histories name index 0.
std::string txn_name(int txn);
std::string key_name(int key);

/// One line for each transaction that has an operation, in the given order.
std::vector<std::string> history_lines(const History& history, const std::vector<int>& order);
/// An order in which each writer stands before its readers, as far as there is one.
std::vector<int> natural_order(const History& history);
/// `t1: r(k1)=none w(k2) | t2: r(k2)=t1`.
std::string describe_history(const History& history);

/// Decides histories by running `check` on them, and remembers each. Any thread may call it.
class HistoryJudge {
 public:
  /// With no model, every history is allowed. Throws BadInput for a model that reads no histories.
  HistoryJudge(const Catalog& catalog, std::string model, std::string anomaly);

  /// Whether the model allows the history in some order of its versions. Throws Undecided if it cannot tell.
  [[nodiscard]] bool allows(const History& history) const;
  /// The same, for a history that the subject has reached. If an anomaly is sought, any other is let through.
  bool admit(const History& history);
  [[nodiscard]] std::vector<History> reached() const;
  /// The anomalies that were let through.
  [[nodiscard]] std::vector<std::string> passed_over() const;

 private:
  [[nodiscard]] std::string anomaly_of(const History& history) const;

  const Catalog& catalog_;
  std::string model_;
  std::string sought_;
  mutable std::mutex mutex_;
  std::map<History, bool> reached_;
  std::set<std::string> passed_over_;
};

}  // namespace lockstep::exploring
