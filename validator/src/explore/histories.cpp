#include "explore/histories.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "lockstep/check.hpp"

namespace lockstep::exploring {
namespace {

std::vector<int> transactions_of(const History& history) {
  std::vector<int> txns;
  for (const HistoryOperation& op : history) {
    if (txns.empty() || txns.back() != op.txn) txns.push_back(op.txn);
  }
  return txns;
}

std::string operation_json(const HistoryOperation& op) {
  const std::string value = op.writer == HistoryOperation::nobody ? "null" : '"' + txn_name(op.writer) + '"';
  return fmt::format(R"(["{}","{}",{}])", op.is_write ? 'w' : 'r', key_name(op.key), value);
}

std::string spelt_plainly(std::string anomaly) {
  for (char& letter : anomaly)
    letter = letter == '-' ? ' ' : static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return anomaly;
}

}  // namespace

std::string txn_name(int txn) { return fmt::format("t{}", txn + 1); }
std::string key_name(int key) { return fmt::format("k{}", key + 1); }

std::vector<std::string> history_lines(const History& history, const std::vector<int>& order) {
  std::vector<std::string> lines;
  for (const int txn : order) {
    std::string ops;
    for (const HistoryOperation& op : history) {
      if (op.txn == txn) ops += (ops.empty() ? "" : ",") + operation_json(op);
    }
    lines.push_back(fmt::format(R"({{"event":"commit","txn":"{}","ops":[{}]}})", txn_name(txn), ops));
  }
  return lines;
}

std::vector<int> natural_order(const History& history) {
  std::vector<int> waiting = transactions_of(history);
  const auto waits = [&](int txn) {
    return std::ranges::any_of(history, [&](const HistoryOperation& op) {
      return op.txn == txn && op.writer != txn && std::ranges::count(waiting, op.writer) != 0;
    });
  };
  std::vector<int> order;
  while (!waiting.empty()) {
    auto next = std::ranges::find_if_not(waiting, waits);
    if (next == waiting.end()) next = waiting.begin();
    order.push_back(*next);
    waiting.erase(next);
  }
  return order;
}

std::string describe_history(const History& history) {
  std::string text;
  int txn = -1;
  for (const HistoryOperation& op : history) {
    if (op.txn != txn) text += (text.empty() ? "" : " | ") + txn_name(op.txn) + ":";
    txn = op.txn;
    text += fmt::format(" {}({})", op.is_write ? 'w' : 'r', key_name(op.key));
    if (!op.is_write) text += "=" + (op.writer == HistoryOperation::nobody ? "none" : txn_name(op.writer));
  }
  return text.empty() ? "nothing" : text;
}

HistoryJudge::HistoryJudge(const Catalog& catalog, std::string model, std::string anomaly)
    : catalog_(catalog), model_(std::move(model)), sought_(spelt_plainly(std::move(anomaly))) {
  if (model_.empty()) return;
  const History one_write{{.is_write = true, .writer = 0}};
  const Report report = check_lines(catalog_, {.model = model_}, history_lines(one_write, {0}));
  if (report.verdict != Verdict::refines) {
    throw BadInput(
        fmt::format("the subject's histories have no timestamps or clocks, and {} cannot judge such "
                    "a history; try isolation:snapshot",
                    model_));
  }
}

bool HistoryJudge::allows(const History& history) const {
  if (model_.empty() || history.empty()) return true;
  std::string doubt;
  std::vector<int> order = transactions_of(history);
  do {
    const Report report = check_lines(catalog_, {.model = model_}, history_lines(history, order));
    if (report.verdict == Verdict::refines) return true;
    if (report.verdict != Verdict::violation) doubt = report.message;
  } while (std::ranges::next_permutation(order).found);
  if (doubt.empty()) return false;
  throw Undecided(
      fmt::format("{} cannot decide the history {}: {}", model_, describe_history(history), doubt));
}

bool HistoryJudge::admit(const History& history) {
  {
    const std::scoped_lock lock(mutex_);
    if (const auto known = reached_.find(history); known != reached_.end()) return known->second;
  }
  const bool allowed = allows(history);
  const std::string anomaly = allowed || sought_.empty() ? "" : anomaly_of(history);
  const bool is_another = !anomaly.empty() && spelt_plainly(anomaly) != sought_;
  const std::scoped_lock lock(mutex_);
  if (is_another) passed_over_.insert(anomaly);
  reached_.emplace(history, allowed || is_another);
  return allowed || is_another;
}

/// As the counterexample would name it.
std::string HistoryJudge::anomaly_of(const History& history) const {
  const Report report =
      check_lines(catalog_, {.model = model_}, history_lines(history, natural_order(history)));
  if (!report.violation) return "";
  return report.violation->anomaly.empty() ? report.violation->clause : report.violation->anomaly;
}

std::vector<std::string> HistoryJudge::passed_over() const {
  const std::scoped_lock lock(mutex_);
  return {passed_over_.begin(), passed_over_.end()};
}

std::vector<History> HistoryJudge::reached() const {
  const std::scoped_lock lock(mutex_);
  std::vector<History> histories;
  histories.reserve(reached_.size());
  for (const auto& [history, allowed] : reached_) histories.push_back(history);
  return histories;
}

}  // namespace lockstep::exploring
