#include <rapidcheck.h>

#include <catch2/catch.hpp>

#include "explore/packing.hpp"
#include "lockstep/explorable.hpp"
#include "lockstep/explore.hpp"

namespace lockstep {
namespace {

/// Adds 1 or 2 until it reaches 6. Its fault says what it claims of reaching 5.
class Counter {
 public:
  struct State {
    std::int8_t count = 0;
  };

  explicit Counter(const SubjectOptions& options) : fault_(options.fault) {}

  [[nodiscard]] std::vector<State> initial_states() const {
    return {{0}, {fault_ == "bad-start" ? std::int8_t{9} : std::int8_t{0}}};
  }

  void moves(const State& state, auto& engine) const {
    engine.any(1, 2, [&](std::int8_t step) {
      engine.move("add", {}, fault_ != "stuck" && state.count + step <= 6, [&](State& next) {
        next.count = static_cast<std::int8_t>(state.count + step);
        if (fault_ != "unmapped") engine.require("not-five", next.count != 5 || !fault_.ends_with("guard"));
      });
    });
  }
  void invariants(const State& state, auto& engine) const { engine.require("small", state.count <= 6); }
  void correspondence(const State& state, auto& engine) const {
    engine.require("matches", state.count != 5 || fault_ != "correspondence");
  }

  [[nodiscard]] Trace trace(const Run<State>& /*run*/) const {
    Trace trace{.lines = {R"({"event":"begin","txn":"t","read_ts":1})"}};
    if (fault_ != "mistaken-guard")
      trace.lines.emplace_back(R"({"event":"read","txn":"t","key":"k","value":1})");
    return trace;
  }

 private:
  std::string fault_;
};

const Catalog& counter_catalog() {
  static const Catalog catalog = [] {
    Catalog built = builtin_models();
    SubjectEntry entry{.name = "counter", .explorable = explorable<Counter>()};
    for (const char* fault :
         {"guard", "mistaken-guard", "correspondence", "unmapped", "stuck", "bad-start"}) {
      entry.faults.push_back({fault, ""});
    }
    built.add(entry);
    return built;
  }();
  return catalog;
}

ExploreOptions counter_with(const std::string& fault, const std::string& against = "storage") {
  return {.subject = "counter", .against = against, .fault = fault};
}

Report explored(const ExploreOptions& options) { return explore(counter_catalog(), options).report; }

std::int64_t fact_of(const Report& report, std::string_view name) {
  const auto fact = std::ranges::find(report.facts, name, &Fact::name);
  return fact == report.facts.end() ? -1 : fact->value.as_integer().value_or(-1);
}

std::string clause_of(const Report& report) { return report.violation ? report.violation->clause : ""; }

Move add(int step) { return {"add", {}, {step}}; }

TEST_CASE("equal initial states count once, and have depth 1") {
  const Report report = explored(counter_with(""));
  CHECK(report.verdict == Verdict::refines);
  CHECK(fact_of(report, "states") == 7);
  CHECK(fact_of(report, "depth") == 4);
  CHECK(fact_of(report, "transitions") == 11);
}

TEST_CASE("a counterexample is a shortest one, and check explains it") {
  const Report report = explored(counter_with(GENERATE("guard", "correspondence")));
  CHECK(report.verdict == Verdict::violation);
  CHECK(clause_of(report) == "read-value");
  CHECK(report.tables.front().rows.size() == 3);
}

TEST_CASE("a failure whose trace check accepts is no violation") {
  const Report report = explored(counter_with("mistaken-guard"));
  CHECK(report.verdict == Verdict::inconclusive);
  CHECK_THAT(report.message, Catch::Contains("not-five") && Catch::Contains("accepts"));
}

TEST_CASE("an initial state is checked too") {
  const Report report = explored(counter_with("bad-start", ""));
  CHECK(clause_of(report) == "small");
  CHECK(fact_of(report, "depth") == 1);
}

TEST_CASE("a search that checks nothing does not pass") {
  const Report report = explored(counter_with(GENERATE("unmapped", "stuck")));
  CHECK(report.verdict == Verdict::inconclusive);
  CHECK_THAT(report.message, Catch::Contains("nothing was checked"));
}

TEST_CASE("replay judges the moves that it is given") {
  const auto replayed = [](const std::vector<Move>& moves) {
    return replay(counter_catalog(), counter_with("guard"), 0, moves).report.verdict;
  };
  CHECK(replayed({add(1), add(1), add(1), add(2)}) == Verdict::violation);
  CHECK(replayed({add(2), add(2), add(2)}) == Verdict::inconclusive);
  CHECK(replayed({add(3), add(2)}) == Verdict::error);
  CHECK_THROWS_AS(replay(counter_catalog(), counter_with("guard"), 2, {}), BadInput);
}

TEST_CASE("a packed state of any size unpacks to the same bytes") {
  CHECK(rc::check([] {
    const int size =
        *rc::gen::oneOf(rc::gen::inRange(1, 40), rc::gen::element(504, 511, 512, 513, 1024, 1100));
    std::vector<std::byte> state(size);
    for (int changes = *rc::gen::inRange(0, 20); changes > 0; --changes) {
      state[*rc::gen::resize(100, rc::gen::inRange(0, size))] = std::byte{0x81};
    }
    state.back() = static_cast<std::byte>(*rc::gen::element(0, 7));
    exploring::StatePacker packer(state.size());
    const std::span<const exploring::Word> packed = packer.pack(state);
    const exploring::Word* next = packed.data();
    RC_ASSERT(std::ranges::equal(packer.unpack(next), state));
    RC_ASSERT(next == packed.data() + packed.size());
  }));
}

}  // namespace
}  // namespace lockstep
