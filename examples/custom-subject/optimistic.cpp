// A subject of one's own: transactions read a register, then write it if nobody else has since.

#include "lockstep/explorable.hpp"
#include "lockstep/main.hpp"

namespace {

class Optimistic {
 public:
  static constexpr int most_txns = 6;
  static constexpr std::int8_t nobody = lockstep::HistoryOperation::nobody;
  enum class Phase : std::uint8_t { idle, has_read, committed };
  struct Txn {
    Phase phase = Phase::idle;
    std::int8_t saw = nobody;
  };
  struct State {
    std::int8_t last_writer = nobody;
    std::array<Txn, most_txns> txns{};
  };

  explicit Optimistic(const lockstep::SubjectOptions& options)
      : txns_(static_cast<int>(options.settings.integer("txns"))),
        validates_(options.fault != "no-validation") {}

  [[nodiscard]] std::vector<State> initial_states() const { return {State{}}; }

  void moves(const State& state, auto& engine) const {
    for (std::int8_t t = 0; t < txns_; ++t) {
      const Txn& txn = state.txns[t];
      const bool may_commit = txn.saw == state.last_writer || !validates_;
      engine.move("read", {t}, txn.phase == Phase::idle, [&](State& next) {
        next.txns[t] = {Phase::has_read, state.last_writer};
      });
      engine.move("retry", {t}, txn.phase == Phase::has_read && !may_commit,
                  [&](State& next) { next.txns[t] = {}; });
      engine.move("commit", {t}, txn.phase == Phase::has_read && may_commit, [&](State& next) {
        next.txns[t].phase = Phase::committed;
        next.last_writer = t;
      });
    }
  }

  void invariants(const State& state, auto& engine) const {
    for (int t = 0; t < txns_; ++t) {
      for (int other = 0; other < t; ++other) {
        const bool both =
            state.txns[t].phase == Phase::committed && state.txns[other].phase == Phase::committed;
        engine.require("one-successor", !both || state.txns[t].saw != state.txns[other].saw);
      }
    }
  }

  // With these two, `--against` takes any model of histories.
  [[nodiscard]] lockstep::HistoryBounds history_bounds() const {
    return {.txns = txns_, .keys = 1, .max_ops = 2};
  }
  void history(const State& state, lockstep::History& history) const {
    for (std::int8_t t = 0; t < txns_; ++t) {
      if (state.txns[t].phase != Phase::committed) continue;
      history.push_back({.txn = t, .writer = state.txns[t].saw});
      history.push_back({.txn = t, .is_write = true, .writer = t});
    }
  }

 private:
  int txns_;
  bool validates_;
};

}  // namespace

int main(int argc, char** argv) {
  lockstep::Catalog catalog = lockstep::builtin_models();
  catalog.add(lockstep::SubjectEntry{
      .name = "optimistic",
      .summary = "optimistic updates of one register",
      .settings = {{.name = "txns",
                    .summary = "how many there are",
                    .preset = "3",
                    .least = 1,
                    .most = Optimistic::most_txns}},
      .faults = {{"no-validation", "a commit does not check that its read is still the newest"}},
      .explorable = lockstep::explorable<Optimistic>()});
  return lockstep::main(argc, argv, catalog);
}
