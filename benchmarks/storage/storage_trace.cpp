// Writes a Storage trace of a simulated engine, for shapes that two cores cannot produce for real:
// many calls that overlap all the time. The model itself gives the answers.

#include <fmt/format.h>
#include <fmt/os.h>

#include <queue>
#include <random>

#include "lockstep/storage/indexed.hpp"
#include "lockstep/storage/rules.hpp"

namespace {

using namespace lockstep;
using namespace lockstep::storage;
using Store = IndexedStore;

class SimulatedEngine {
 public:
  explicit SimulatedEngine(std::size_t threads) : txns_(threads) {}

  /// The thread's next call, as an event with no closing brace. `spoil` makes a found value wrong.
  std::string call(std::size_t thread, bool& spoil) {
    Name& txn = txns_[thread];
    const std::uint64_t roll = random_() % 100;
    if (thread == 0 && clock_ >= marked_ + 200) return mark();
    if (!store_.active(txn)) {
      txn = Name(fmt::format("t{}", ++begun_));
      take(Begin<Store>{txn, clock_, IgnorePrepare::no});
      return fmt::format(R"({{"event":"begin","txn":"{}","read_ts":{})", txn.text(), clock_);
    }
    if (store_.doomed(txn) || roll < 2) {
      take(Abort<Store>{txn});
      return fmt::format(R"({{"event":"abort","txn":"{}")", txn.text());
    }
    if (store_.prepared(txn) || roll < 15) return commit(txn);
    if (roll < 20) {
      take(Prepare<Store>{txn, ++clock_});
      return fmt::format(R"({{"event":"prepare","txn":"{}","prepare_ts":{})", txn.text(), clock_);
    }
    return access(txn, roll < 65, spoil);
  }

 private:
  void take(const auto& action) {
    if (!allows(store_, action)) throw std::logic_error("the simulated caller broke the contract");
    action.update(store_);
  }

  std::string mark() {
    const bool oldest_lags = store_.oldest() < store_.stable();
    if (oldest_lags) marked_ = clock_;
    const std::uint64_t ts = oldest_lags ? store_.stable().value_or(0).high : clock_ - 1;
    oldest_lags ? take(SetOldest<Store>{ts}) : take(SetStable<Store>{ts});
    return fmt::format(R"({{"event":"set_{}","ts":{})", oldest_lags ? "oldest" : "stable", ts);
  }

  std::string commit(const Name& txn) {
    const bool at_prepare = store_.prepared(txn) && store_.prepare_ts(txn) > store_.stable();
    const Timestamp ts = at_prepare ? store_.prepare_ts(txn) : Timestamp(++clock_);
    take(Commit<Store>{txn, ts});
    return fmt::format(R"({{"event":"commit","txn":"{}","commit_ts":{})", txn.text(), ts.high);
  }

  std::string access(const Name& txn, bool reads, bool& spoil) {
    const Name key(fmt::format("k{}", random_() % 1000));
    const Status status = reads ? read_answer(store_, txn, key) : write_answer(store_, txn, key);
    Value value = reads ? store_.sees(txn, key) : Value::integer(++written_);
    reads ? take(Read<Store>{txn, key, value, status}) : take(Write<Store>{txn, key, value, status});
    if (reads && status == Status::ok && std::exchange(spoil, false)) value = Value::integer(-1);
    return fmt::format(R"({{"event":"{}","txn":"{}","key":"{}",{}"status":"{}")", reads ? "read" : "write",
                       txn.text(), key.text(),
                       reads && status != Status::ok ? "" : "\"value\":" + to_string(value) + ',',
                       words(status)[static_cast<std::size_t>(status)]);
  }

  Store store_;
  std::vector<Name> txns_;
  std::mt19937_64 random_{1};
  std::uint64_t clock_ = 1;
  std::uint64_t marked_ = 0;
  std::uint64_t begun_ = 0;
  std::uint64_t written_ = 0;
};

struct Span {
  std::uint64_t effect;
  std::uint64_t call;
  std::uint64_t returned;
  std::size_t thread;
  bool operator>(const Span& other) const { return effect > other.effect; }
};

}  // namespace

int main(int argc, char** argv) {
  if (argc != 6) {
    std::fputs("usage: storage-trace EVENTS THREADS pass|fail TIMED-FILE TRUE-ORDER-FILE\n", stderr);
    return 2;
  }
  const std::uint64_t events = std::stoull(argv[1]);
  const std::size_t threads = std::stoul(argv[2]);
  const bool fails = std::string_view(argv[3]) == "fail";
  auto timed = fmt::output_file(argv[4]);
  auto in_order = fmt::output_file(argv[5]);

  // Each thread is always in a call, which takes effect at a random point of its span.
  std::mt19937_64 random(2);
  std::priority_queue<Span, std::vector<Span>, std::greater<>> due;
  const auto start_call = [&](std::size_t thread, std::uint64_t call) {
    const std::uint64_t effect = call + random() % 1000;
    due.push({effect, call, effect + random() % 1000, thread});
  };
  for (std::size_t thread = 0; thread < threads; ++thread) start_call(thread, 1);

  // Lines are written when their calls return, as a shared log would have them.
  std::multimap<std::uint64_t, std::string> unreturned;
  SimulatedEngine engine(threads);
  bool spoil = false;
  for (std::uint64_t event = 0; event < events; ++event) {
    const Span span = due.top();
    due.pop();
    spoil = spoil || (fails && event + 200 == events);
    const std::string text = engine.call(span.thread, spoil);
    in_order.print("{}}}\n", text);
    unreturned.emplace(span.returned,
                       fmt::format(R"({},"call":{},"return":{}}})", text, span.call, span.returned));
    start_call(span.thread, span.returned + 1);
    while (!unreturned.empty() && (unreturned.begin()->first < span.effect || event + 1 == events)) {
      timed.print("{}\n", unreturned.extract(unreturned.begin()).mapped());
    }
  }
}
