#include "explore/permissiveness.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "explore/fingerprint.hpp"

namespace lockstep::exploring {
namespace {

constexpr double most_histories = 2e7;

History renamed_history(const History& history, Renaming renaming) {
  History renamed = history;
  for (HistoryOperation& op : renamed) {
    op.txn = renaming[0].to[op.txn];
    op.key = renaming[1].to[op.key];
    if (op.writer != HistoryOperation::nobody) op.writer = renaming[0].to[op.writer];
  }
  std::ranges::stable_sort(renamed, {}, &HistoryOperation::txn);
  return renamed;
}

History least_renaming(const History& history, const RenamingGroup& group) {
  History least = history;
  for (std::size_t index = 1; index < group.size(); ++index) {
    least = std::min(least, renamed_history(history, group[index]));
  }
  return least;
}

/// Tries every history within the bounds, one operation at a time.
class HistoryCensus {
 public:
  HistoryCensus(const HistoryJudge& judge, const HistoryBounds& bounds, const Budget& budget)
      : judge_(judge), bounds_(bounds), budget_(budget), group_({bounds.txns, bounds.keys}, true) {}

  HistoryClasses take() {
    extend(0, 0);
    return std::move(allowed_);
  }

 private:
  void extend(std::int8_t txn, int ops) {
    if (txn == bounds_.txns) {
      if (budget_.spent()) throw Undecided("stopped while counting the histories that the model allows");
      if (least_renaming(history_, group_) == history_ && judge_.allows(history_)) allowed_.insert(history_);
      return;
    }
    extend(static_cast<std::int8_t>(txn + 1), 0);
    const auto append = [&](const HistoryOperation& op) {
      history_.push_back(op);
      extend(txn, ops + 1);
      history_.pop_back();
    };
    for (std::int8_t key = 0; ops < bounds_.max_ops && key < bounds_.keys; ++key) {
      append({txn, key, true, txn});
      for (int writer = HistoryOperation::nobody; writer < bounds_.txns; ++writer) {
        append({txn, key, false, static_cast<std::int8_t>(writer)});
      }
    }
  }

  const HistoryJudge& judge_;
  HistoryBounds bounds_;
  const Budget& budget_;
  RenamingGroup group_;
  History history_;
  HistoryClasses allowed_;
};

}  // namespace

HistoryClasses classes_of(const std::vector<History>& histories, const HistoryBounds& bounds) {
  const RenamingGroup group({bounds.txns, bounds.keys}, true);
  HistoryClasses classes;
  for (const History& history : histories) classes.insert(least_renaming(history, group));
  return classes;
}

void check_census_size(const HistoryBounds& bounds) {
  const double histories = std::pow(bounds.keys * (bounds.txns + 2), bounds.max_ops * bounds.txns);
  if (histories > most_histories) {
    throw BadInput(fmt::format(
        "--permissiveness would try over {:.0e} histories; lower txns, keys or max_ops", histories));
  }
}

HistoryClasses allowed_histories(const HistoryJudge& judge, const HistoryBounds& bounds,
                                 const Budget& budget) {
  return HistoryCensus(judge, bounds, budget).take();
}

}  // namespace lockstep::exploring
