#include <catch2/catch.hpp>

#include "lockstep/explorable.hpp"
#include "lockstep/provable.hpp"
#include "lockstep/prove.hpp"
#include "prove/storage_proof.hpp"

namespace lockstep {
namespace {

/// A high-water mark behind a switch that can be flipped for ever. Each fault breaks one kind of obligation.
template <class D>
class Gauge {
 public:
  using Bool = typename D::Bool;
  using Int = typename D::Int;
  struct State {
    Bool on{};
    Int mark{};
    Int raises{};
    Int model{};
  };

  explicit Gauge(const SubjectOptions& options)
      : fault_(options.fault), max_ts_(static_cast<int>(options.settings.integer("max_ts"))) {}

  [[nodiscard]] std::vector<State> initial_states() const {
    return {{.model = Int(fault_ == "start" ? 1 : 0)}};
  }

  void moves(const State& s, auto& engine) const {
    engine.move("flip", {}, Bool(fault_ != "stuck"), [&](State& next) {
      next.on = !s.on;
      if (fault_ == "stutter") next.mark = next.model = Int(0);
    });
    engine.when(s.on && s.raises < 2, [&] { offer_raises(s, engine); });
    engine.when(s.raises > 2, [&] { engine.move("overflow", {}, Bool(true), [](State&) {}); });
  }

  void invariants(const State& s, auto& engine) const {
    engine.require("counted", s.raises >= 0 && s.raises <= 2);
    if (fault_ == "contradiction") engine.require("uncounted", s.raises > 2);
    if (fault_ == "weak") engine.require("not-minus-one", s.mark != -1);
  }
  [[nodiscard]] const auto& abstract(const State& s) const { return s.model; }
  void correspondence(const State& s, auto& engine) const { engine.require("mark", s.model == s.mark); }

 private:
  void offer_raises(const State& s, auto& engine) const {
    engine.any_timestamp(max_ts_, [&](Int ts) {
      const Bool guard = ts > s.mark || (fault_ == "guard" && ts >= 40);
      engine.move("raise", {}, guard, [&](State& next) {
        engine.require("grows", ts > s.model);
        next.mark = fault_ == "weak" ? Int(s.mark + 1) : ts;
        next.model = fault_ == "update" ? Int(ts + 1) : next.mark;
        next.raises = s.raises + 1;
      });
    });
  }

  std::string fault_;
  int max_ts_;
};

/// The Storage rules for writing and committing, with one clause of `commit` left out.
class WeakenedStorage {
 public:
  using Store = storage::BoundedStore<Term, 2, 1>;
  struct State {
    Store store;
  };

  WeakenedStorage(const SubjectOptions&, std::string dropped) : dropped_(std::move(dropped)) {}
  [[nodiscard]] static std::vector<State> initial_states() { return {State{}}; }

  void moves(const State& state, auto& engine) const {
    const auto offer = [&]<class Action>(const Action& action, Term::Bool guard) {
      for_each_clause<Action>([&](const auto& clause) {
        if (clause.name != dropped_) guard = guard && clause.holds(state.store, action);
      });
      engine.move(Action::name, {action.txn}, guard, [&](State& next) { action.update(next.store); });
    };
    for (int t = 0; t < 2; ++t) {
      const Term::Bool fresh = !state.store.txns[t].committed && !state.store.txns[t].aborted;
      offer(exploring::answered_write(state.store, t, 0), true);
      engine.any_timestamp(1, [&](Term::Int ts) {
        offer(storage::Begin<Store>{t, ts, storage::IgnorePrepare::no}, fresh);
        offer(storage::Commit<Store>{t, ts}, true);
      });
    }
  }
  static void invariants(const State& state, auto& engine) {
    exploring::require_storage_invariants(state.store, 2, 1, engine);
  }
  static void lemmas(const State& state, auto& engine) {
    proving::require_storage_lemmas(state.store, 2, 1, engine);
  }
  static void step_invariants(const State& before, const State& after, auto& engine) {
    proving::require_repeatable_reads(before.store, after.store, 2, 1, engine);
  }

 private:
  std::string dropped_;
};

SubjectEntry gauge_entry() {
  SubjectEntry entry{.name = "gauge",
                     .settings = {{"max_ts", "", "3", {}, 1, 100}},
                     .explorable = explorable<Gauge<Plain>>(),
                     .provable = provable<Gauge<Term>>()};
  for (const char* fault : {"start", "guard", "update", "stutter", "stuck", "contradiction", "weak"}) {
    entry.faults.push_back({fault, ""});
  }
  return entry;
}

Report proved(ProveOptions options, SubjectEntry entry = gauge_entry()) {
  Catalog catalog;
  options.subject = entry.name;
  catalog.add(ModelEntry{.name = "mark"});
  catalog.add(std::move(entry));
  return prove(catalog, options).report;
}

std::vector<std::vector<Value>> rows_of(const Report& report, std::string_view name) {
  const auto table = std::ranges::find(report.tables, name, &Table::name);
  REQUIRE(table != report.tables.end());
  return table->rows;
}

std::vector<std::string> obligations(const Report& report, std::string_view result) {
  std::vector<std::string> names;
  for (const auto& row : rows_of(report, "obligations")) {
    if (row[1] == Value::text(result)) names.emplace_back(row[0].as_text().value_or(""));
  }
  return names;
}

using Names = std::vector<std::string>;
using Catch::Contains;

TEST_CASE("a subject that loops is proved completely, and its dead action is reported") {
  const Report report = proved({.against = "mark"});
  CHECK(report.verdict == Verdict::refines);
  CHECK(obligations(report, "proved") ==
        Names{"initial-states", "flip/stutter", "raise/guard-strengthening", "raise/update-correspondence"});
  REQUIRE(report.warnings.size() == 1);
  CHECK_THAT(report.warnings[0], Contains("overflow cannot fire"));
}

TEST_CASE("each kind of obligation catches its own fault") {
  const auto [fault, obligation] =
      GENERATE(table<std::string, std::string>({{"start", "initial-states"},
                                                {"guard", "raise/guard-strengthening"},
                                                {"update", "raise/update-correspondence"},
                                                {"stutter", "flip/stutter"}}));
  const Report report = proved({.against = "mark", .fault = fault, .inductive = GENERATE(false, true)});
  CHECK(obligations(report, "refuted") == Names{obligation});
  // A stutter that changes the model's state is a flaw in the mapping, and no run that the model refuses.
  CHECK(report.verdict == (fault == "stutter" ? Verdict::inconclusive : Verdict::violation));
}

TEST_CASE("a fault that needs large timestamps is found only where they are not bounded below it") {
  CHECK(proved({.settings = {{"max_ts", "39"}}, .against = "mark", .fault = "guard"}).verdict ==
        Verdict::refines);
  CHECK(rows_of(proved({.against = "mark", .fault = "guard"}), "run").size() == 3);
}

TEST_CASE("a proof in which nothing can fire is inconclusive") {
  const Report report = proved({.against = "mark", .fault = "stuck"});
  CHECK(report.verdict == Verdict::inconclusive);
  CHECK_THAT(report.message, Contains("no action can fire"));
}

TEST_CASE("an induction from premises that cannot hold is inconclusive") {
  const Report report = proved({.fault = "contradiction", .inductive = true});
  CHECK(report.verdict == Verdict::inconclusive);
  CHECK_THAT(report.message, Contains("no state of gauge"));
}

TEST_CASE("a true invariant that is not inductive is inconclusive, with the state that breaks it") {
  CHECK(proved({.fault = "weak"}).verdict == Verdict::refines);
  const Report report = proved({.against = "mark", .fault = "weak", .inductive = true});
  CHECK(report.verdict == Verdict::inconclusive);
  CHECK_THAT(report.message, Contains("breaks not-minus-one") && Contains("No run fails"));
  const std::vector mark{Value::text("cell1"), Value::integer(-2), Value::integer(-1)};
  CHECK(std::ranges::count(rows_of(report, "induction_state"), mark) == 1);
}

TEST_CASE("the induction on Storage fails without a clause that it needs") {
  // No run of one step fails, so nothing is replayed, and any explorable part will do.
  const auto without = [](const std::string& clause) {
    return proved({.inductive = true, .max_depth = 1}, {.name = "weakened",
                                                        .settings = {{"max_ts", "", "3", {}, 1, 100}},
                                                        .explorable = explorable<Gauge<Plain>>(),
                                                        .provable = provable<WeakenedStorage>(clause)});
  };
  CHECK(without("commit-order").verdict == Verdict::refines);
  const Report report = without("commit-above-readers");
  CHECK(report.verdict == Verdict::inconclusive);
  CHECK_THAT(report.message, Contains("commit/invariants") && Contains("repeatable-reads"));
}

}  // namespace
}  // namespace lockstep
