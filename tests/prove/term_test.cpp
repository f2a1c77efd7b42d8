#include <catch2/catch.hpp>
#include <random>

#include "explore/storage_calls.hpp"
#include "prove/diagrams.hpp"
#include "prove/solver.hpp"

namespace lockstep::proving {
namespace {

struct Workbench {
  ExploreOptions options;
  exploring::Budget budget{options};
  Pool pool;
  Solver solver{budget};

  Int unknown(const char* name, Range range) {
    return Int::of(pool.add_variable({name, Variable::Sort::integer, range}));
  }
  bool valid(Bool claim) { return !solver.possible((!claim).id()); }
};

/// Builds the same random formula in any domain, from the same seed.
template <class Truth, class Number>
struct RandomFormula {
  std::mt19937 random;
  std::array<Number, 3> inputs;

  Number number(int depth) {
    const unsigned kind = random() % (depth == 0 ? 2 : 7);
    if (kind == 0) return Number(static_cast<int>(random() % 5) - 2);
    if (kind == 1) return inputs[random() % inputs.size()];
    const Number a = number(depth - 1);
    const Number b = number(depth - 1);
    if (kind == 2) return a + b;
    if (kind == 3) return a - b;
    return choose(truth(depth - 1), a, b);
  }

  Truth truth(int depth) {
    const unsigned kind = random() % (depth == 0 ? 3 : 8);
    if (kind < 3) {
      const Number a = number(depth);
      const Number b = number(depth);
      return kind == 0 ? a == b : kind == 1 ? a <= b : a < b;
    }
    const Truth a = truth(depth - 1);
    const Truth b = truth(depth - 1);
    if (kind == 3) return a && b;
    if (kind == 4) return a || !b;
    if (kind == 5) return a == b;
    return choose(truth(depth - 1), a, b);
  }
};

TEST_CASE_METHOD(Workbench, "folding, diagrams and Z3 agree with plain arithmetic") {
  const std::array inputs{unknown("x", {-1, 2}), unknown("y", {0, 3}), unknown("z", {1, 4})};
  Diagrams diagrams;
  int possible = 0;
  constexpr unsigned formulas = 400;
  for (unsigned seed = 0; seed < formulas; ++seed) {
    CAPTURE(seed);
    const TermId formula = RandomFormula<Bool, Int>{std::mt19937(seed), inputs}.truth(3).id();
    bool ever = false;
    bool agrees = true;
    for (int point = 0; point < 64; ++point) {
      const std::array plain{point % 4 - 1, point / 4 % 4, point / 16 + 1};
      const bool expected = RandomFormula<bool, int>{std::mt19937(seed), plain}.truth(3);
      Rewriter values = Rewriter::evaluating({{inputs[0].id(), Int(plain[0]).id()},
                                              {inputs[1].id(), Int(plain[1]).id()},
                                              {inputs[2].id(), Int(plain[2]).id()}});
      agrees = agrees && values(formula) == Bool(expected).id() &&
               values(diagrams.of(formula)) == Bool(expected).id();
      ever = ever || expected;
    }
    REQUIRE(agrees);
    REQUIRE(solver.possible(formula) == ever);
    REQUIRE(solver.possible(diagrams.of(formula)) == ever);
    possible += ever ? 1 : 0;
  }
  CHECK(possible > 40);
  CHECK(possible < 360);
}

TEST_CASE_METHOD(Workbench, "an example keeps its integers small") {
  const Int a = unknown("a", {1, Range::endless});
  const Int b = unknown("b", {1, Range::endless});
  Rewriter values = solver.small_example((b > a + 2).id());
  CHECK(values(a.id()) == Int(1).id());
  CHECK(values(b.id()) == Int(4).id());
}

TEST_CASE_METHOD(Workbench, "Z3 decides a Storage guard for all timestamps") {
  using Store = storage::BoundedStore<Term, 2, 1>;
  const Int read_ts = unknown("read_ts", {1, Range::endless});
  const Int commit_ts = unknown("commit_ts", {1, Range::endless});
  Store store;
  storage::Begin<Store>{0, Int(1), storage::IgnorePrepare::no}.update(store);
  storage::Begin<Store>{1, read_ts, storage::IgnorePrepare::no}.update(store);
  exploring::answered_write(store, 0, 0).update(store);

  const Bool allowed = allows(store, storage::Commit<Store>{0, commit_ts});
  CHECK(valid(allowed == (commit_ts > read_ts)));
  CHECK_FALSE(valid(allowed == (commit_ts >= read_ts)));
}

}  // namespace
}  // namespace lockstep::proving
