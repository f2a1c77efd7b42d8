// The indexed store against the literal one, and each clause by itself.

#include <rapidcheck.h>

#include <catch2/catch.hpp>
#include <set>

#include "support/literal_storage.hpp"

namespace {

using namespace lockstep;
using namespace lockstep::storage;
using namespace lockstep::testing;

std::vector<std::string> failures(const Indexed& store, const StorageAction& action) {
  std::vector<std::string> failed;
  std::visit(
      [&]<class A>(const A& a) {
        for_each_clause<A>([&](const auto& clause) {
          if (!clause.holds(store, a)) failed.emplace_back(clause.name);
        });
      },
      action);
  return failed;
}

void take(Indexed& store, const StorageAction& action) {
  std::visit([&](const auto& a) { a.update(store); }, action);
}

bool same_state(const LiteralStorage& literal, const Indexed& indexed) {
  for (int key = 0; key < LiteralStorage::keys; ++key) {
    if (indexed.latest(key_name(key)) != small_value(literal.store.latest(key))) return false;
  }
  return indexed.all_durable() == Timestamp(literal.store.all_durable());
}

/// Takes some allowed steps in the indexed store, then takes them back.
void wander_and_return(LiteralStorage literal, Indexed& indexed, std::mt19937& random) {
  const std::size_t saved = indexed.save();
  for (int step = 0; step < 25 && !literal.full(); ++step) {
    const StorageAction action = literal.propose(random, 3);
    if (!literal.failures(action).empty()) continue;
    literal.apply(action);
    take(indexed, action);
  }
  indexed.restore(saved);
  indexed.forget();
}

/// Runs both stores side by side. Returns the first step on which they differ, and notes in `alone`
/// each "action clause" that a step failed with no other.
std::string first_difference(unsigned seed, Lifts literal_lifts, Lifts indexed_lifts,
                             std::set<std::string>& alone) {
  std::mt19937 random(seed);
  LiteralStorage literal(literal_lifts);
  Indexed indexed(indexed_lifts, 0);
  const int names = 1 + static_cast<int>(random() % 4);
  for (int step = 0; step < 400 && !literal.full(); ++step) {
    if (random() % 40 == 0) wander_and_return(literal, indexed, random);
    StorageAction action = literal.propose(random, names);
    if (random() % 5 == 0) spoil(action, random);
    std::vector<std::string> expected = literal.failures(action);
    std::vector<std::string> actual = failures(indexed, action);
    if (expected.size() == 1)
      alone.insert(std::visit([&](const auto& a) { return std::string(a.name); }, action) + ' ' +
                   expected[0]);
    // A transaction that is not active has no snapshot, so the other clauses mean nothing.
    if (!expected.empty() && expected[0] == "txn-active" && !actual.empty())
      expected.resize(1), actual.resize(1);
    if (expected != actual) return open_event(action);
    if (!expected.empty()) continue;
    literal.apply(action);
    take(indexed, action);
    if (!same_state(literal, indexed)) return "the state after " + open_event(action);
  }
  return "";
}

/// One writer after another, each on the next of `keys` keys, with stable and oldest just behind.
std::size_t footprint_after(int commits, int keys, bool advance_oldest, bool removes) {
  Indexed store({}, 64);
  const Name txn("t");
  Begin<Indexed>{Name("sleeper"), removes ? commits + 1 : 0, IgnorePrepare::no}.update(store);
  for (int ts = 1; ts <= commits; ++ts) {
    Begin<Indexed>{txn, ts - 1, IgnorePrepare::no}.update(store);
    Write<Indexed>{txn, key_name(ts % keys), removes ? Value() : Value::integer(ts), Status::ok}.update(
        store);
    Commit<Indexed>{txn, ts}.update(store);
    SetStable<Indexed>{ts}.update(store);
    if (advance_oldest) SetOldest<Indexed>{ts}.update(store);
  }
  return store.footprint();
}

}  // namespace

TEST_CASE("the two stores agree on every clause and on the state, through forgetting and undoing") {
  CHECK(rc::check([](unsigned seed, bool any_order, bool repeat, bool any_rollback) {
    const Lifts lifts{any_order, repeat, any_rollback};
    std::set<std::string> alone;
    for (unsigned run = 0; run < 10; ++run)
      RC_ASSERT(first_difference(seed * 10 + run, lifts, lifts, alone) == "");  // NOLINT
  }));
}

TEST_CASE("the comparison catches a store that lifts a rule") {
  const Lifts planted =
      GENERATE(Lifts{true, false, false}, Lifts{false, true, false}, Lifts{false, false, true});
  std::set<std::string> alone;
  int caught = 0;
  for (unsigned seed = 0; seed < 30; ++seed)
    caught += first_difference(seed, {}, planted, alone).empty() ? 0 : 1;
  CHECK(caught > 0);
}

TEST_CASE("each clause of each action can fail with no other") {
  std::set<std::string> alone;
  for (unsigned seed = 0; seed < 200; ++seed) REQUIRE(first_difference(seed, {}, {}, alone).empty());
  for (const Schema::Action& action : schema_of<Model>().actions) {
    for (const Schema::Clause& clause : action.clauses) {
      INFO(action.name << ' ' << clause.name);
      CHECK(alone.contains(action.name + ' ' + clause.name));
    }
  }
}

TEST_CASE("versions behind the oldest timestamp are forgotten, even while an old reader sleeps") {
  CHECK(footprint_after(20000, 10, true, false) < 200);
  CHECK(footprint_after(20000, 10, false, false) >= 20000);
}

TEST_CASE("removed keys are forgotten") {
  CHECK(footprint_after(20000, 20000, true, true) < 200);
  CHECK(footprint_after(20000, 20000, false, true) >= 20000);
}

TEST_CASE("names and values keep every byte, whatever their length") {
  CHECK(rc::check([](const std::string& a, const std::string& b, std::int64_t number) {
    for (std::size_t size = 0; size <= std::min<std::size_t>(a.size(), 20); ++size) {
      const std::string text = a.substr(0, size);
      RC_ASSERT(std::string(Name(text).text()) == text);
      RC_ASSERT(std::string(Value::text(text).as_text().value_or("none")) == text);
    }
    RC_ASSERT((Name(a) == Name(b)) == (a == b));
    RC_ASSERT(to_string(Value::integer(number)) == std::to_string(number));
    RC_ASSERT(!(Value::integer(number) == Value::text(std::to_string(number))));
  }));
}
