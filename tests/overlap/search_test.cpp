// The search for an order against trying every order.

#include <catch2/catch.hpp>

#include "lockstep/check.hpp"
#include "support/literal_storage.hpp"

namespace {

using namespace lockstep;
using namespace lockstep::testing;

constexpr int no_return = 1'000'000;

struct TimedStep {
  StorageAction action;
  int call = 0;
  int returned = 0;
  int all_durable = -1;  ///< claimed unless negative
  int latest = -1;       ///< of key 0
};

struct TimedTrace {
  storage::Lifts lifts;
  int clock_error = 0;
  std::size_t settled = 0;  ///< this many steps come first, one after another
  std::vector<TimedStep> steps;
};

const Name* txn_of(const TimedStep& step) {
  return std::visit([](const auto& a) { return detail::actor_of(a); }, step.action);
}

/// A correct run, with spans drawn round each step's true time; then some steps are spoilt.
TimedTrace random_timed_trace(unsigned seed) {
  std::mt19937 random(seed);
  const auto below = [&](int bound) { return static_cast<int>(random() % bound); };
  TimedTrace trace{
      {below(4) == 0, below(4) == 0, below(6) == 0}, below(3) == 0 ? below(15) : 0, random() % 25, {}};
  LiteralStorage literal(trace.lifts);
  const int names = 2 + below(4);
  const int reach = 5 + below(45);
  std::map<Name, int> last_call;
  while (trace.steps.size() < trace.settled + 11) {
    TimedStep step{literal.propose(random, names)};
    if (!literal.failures(step.action).empty()) continue;
    literal.apply(step.action);
    const int place = static_cast<int>(trace.steps.size());
    const bool settled = trace.steps.size() < trace.settled;
    const int time = settled ? 20 * place : 1000 + 10 * place;
    step.call = settled ? time : time - below(reach);
    step.returned = settled ? time : below(20) == 0 ? no_return : time + below(reach);
    if (const Name* txn = txn_of(step))
      last_call[*txn] = step.call = std::max(step.call, last_call[*txn] + 1);
    step.returned = std::max(step.returned, step.call);
    if (below(5) == 0) step.all_durable = literal.store.all_durable();
    if (below(8) == 0) step.latest = literal.store.latest(0);
    trace.steps.push_back(step);
  }
  for (int spoilt = below(4); spoilt > 0; --spoilt) {
    TimedStep& step = trace.steps[trace.settled + below(11)];
    const Name txn = txn_of(step) == nullptr ? Name() : *txn_of(step);
    spoil(step.action, random);
    std::visit(
        [&](auto& a) {
          if constexpr (requires { a.txn; }) a.txn = txn;
        },
        step.action);
    if (step.all_durable > 0 && below(2) == 0) step.all_durable -= below(3) % step.all_durable;
  }
  std::shuffle(trace.steps.begin(), trace.steps.end(), random);
  return trace;
}

/// Tries every order, on copies of the literal store.
class EveryOrder {
 public:
  explicit EveryOrder(const TimedTrace& trace) : trace_(trace), done_(trace.steps.size()) {
    for (std::size_t i = 0; i < done_.size(); ++i) {
      if (trace.steps[i].returned != no_return) by_return_.push_back(i);
    }
    std::stable_sort(by_return_.begin(), by_return_.end(), [&](std::size_t a, std::size_t b) {
      return trace.steps[a].returned < trace.steps[b].returned;
    });
    extend(LiteralStorage(trace.lifts));
  }
  /// The line of the first event, by return, that no order places; 0 if there is none.
  [[nodiscard]] std::size_t first_unplaced() const {
    return best_ == by_return_.size() ? 0 : by_return_[best_] + 1;
  }

 private:
  [[nodiscard]] bool may_come_next(std::size_t next) const {
    const TimedStep& b = trace_.steps[next];
    for (std::size_t other = 0; other < done_.size(); ++other) {
      const TimedStep& a = trace_.steps[other];
      const bool same_txn = txn_of(a) != nullptr && txn_of(b) != nullptr && *txn_of(a) == *txn_of(b);
      const bool must_precede = a.returned != no_return &&
                                (a.returned + trace_.clock_error < b.call || (same_txn && a.call < b.call));
      if (done_[other] ? same_txn && a.call > b.call : must_precede) return false;
    }
    return true;
  }
  void extend(const LiteralStorage& literal) {
    std::size_t placed = 0;
    while (placed < by_return_.size() && done_[by_return_[placed]]) ++placed;
    best_ = std::max(best_, placed);
    for (std::size_t next = 0; next < done_.size() && best_ < by_return_.size(); ++next) {
      const TimedStep& step = trace_.steps[next];
      if (done_[next] || !may_come_next(next) || !literal.failures(step.action).empty()) continue;
      LiteralStorage after = literal;
      after.apply(step.action);
      if (step.all_durable >= 0 && step.all_durable != after.store.all_durable()) continue;
      if (step.latest >= 0 && step.latest != after.store.latest(0)) continue;
      done_[next] = true;
      extend(after);
      done_[next] = false;
    }
  }

  const TimedTrace& trace_;
  std::vector<bool> done_;
  std::vector<std::size_t> by_return_;
  std::size_t best_ = 0;
};

std::vector<std::string> timed_lines(const TimedTrace& trace) {
  std::vector<std::string> lines;
  for (const TimedStep& step : trace.steps) {
    std::string line = open_event(step.action) + R"(,"call":)" + std::to_string(step.call);
    if (step.returned != no_return) line += R"(,"return":)" + std::to_string(step.returned);
    line += R"(,"state":{"latest":{)" +
            (step.latest < 0 ? "" : R"("0":)" + to_string(small_value(step.latest))) + '}';
    if (step.all_durable >= 0) line += R"(,"all_durable":)" + std::to_string(step.all_durable);
    lines.push_back(line + "}}");
  }
  return lines;
}

/// The line at which the search says that it is stuck; 0 for a pass.
std::size_t searched(const TimedTrace& trace, bool streaming) {
  static const Catalog catalog = builtin_models();
  CheckOptions options{
      .model = "storage", .clock_error = static_cast<std::uint64_t>(trace.clock_error), .live = streaming};
  if (streaming) options.read.merge_by = "/call";
  if (trace.lifts.any_commit_order) options.settings["commit_order"] = "any";
  if (trace.lifts.repeat_marks) options.settings["marks"] = "repeat";
  if (trace.lifts.any_rollback) options.settings["rollback"] = "any";
  const Report report = check_lines(catalog, options, timed_lines(trace), "t");
  if (report.violation) return report.violation->origin.line;
  INFO(report.message);
  if (report.verdict == Verdict::refines) return 0;
  REQUIRE_THAT(report.message, Catch::Contains("commit lacks"));
  return std::stoul(report.message.substr(2));
}

}  // namespace

TEST_CASE("the search gives the verdict and the line of trying every order") {
  const char* wanted = std::getenv("LOCKSTEP_SEEDS");
  const unsigned seeds = wanted == nullptr ? 4000 : std::stoul(wanted);
  unsigned refused = 0;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    TimedTrace trace = random_timed_trace(seed);
    const bool streaming = seed % 2 == 1;
    if (streaming) {
      std::stable_sort(trace.steps.begin(), trace.steps.end(),
                       [](const auto& a, const auto& b) { return a.call < b.call; });
    }
    const std::size_t expected = EveryOrder(trace).first_unplaced();
    INFO("seed " << seed << ", clock error " << trace.clock_error << '\n'
                 << Catch::Detail::stringify(timed_lines(trace)));
    REQUIRE(searched(trace, streaming) == expected);
    refused += expected == 0 ? 0 : 1;
  }
  CHECK(refused > seeds / 4);
  CHECK(refused < seeds * 3 / 4);
}
