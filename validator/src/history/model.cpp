#include "model.hpp"

#include "failure.hpp"

namespace lockstep::history {
namespace {

std::vector<Model> list_models() {
  std::vector<Model> models;
  models.reserve(kvs::execution_tests.size());
  for (const kvs::ExecutionTest& test : kvs::execution_tests) {
    models.push_back(
        {.name = "kvs:" + std::string(test.name), .summary = std::string(test.title), .level = test.level});
  }
  constexpr auto axioms = Model::Family::axioms;
  constexpr auto store = Model::Family::store;
  constexpr auto si = kvs::Level::si;
  models.insert(
      models.end(),
      {{"si:plain", "snapshot isolation: Int, Ext and NoConflict", axioms, si, false},
       {"si:session", "si:plain, and a client sees its own past", axioms, si, true},
       {"si:realtime", "si:plain, and a transaction sees all that ended before it started", axioms, si, false,
        true, false},
       {"si:generalized", "si:plain, and a transaction sees only what ended before it started", axioms, si,
        false, false, true},
       {"si:strong", "si:plain, and a transaction sees exactly what ended before it started", axioms, si,
        false, true, true},
       {"isolation:read-committed", "reads return only committed values", Model::Family::read_committed,
        kvs::Level::ra, false},
       {"isolation:snapshot", "kvs:si with no order among a client's transactions", store, si, false},
       {"isolation:serializable", "kvs:ser with no order among a client's transactions", store,
        kvs::Level::ser, false}});
  return models;
}

}  // namespace

const std::vector<Model>& all_models() {
  // Never destroyed: a live check may be decided while the process exits.
  static const auto* const models = new std::vector<Model>(list_models());
  return *models;
}

std::vector<Schema::Clause> clauses_of(const Model& model) {
  std::vector<Schema::Clause> clauses;
  const auto add = [&](std::string_view name, std::string_view rule) {
    clauses.push_back({std::string(name), std::string(rule)});
  };
  const auto add_of_store = [&](std::string_view name) {
    for (const kvs::Clause& other : kvs::commit_clauses) {
      if (other.name == name) add(name, other.rule);
    }
  };
  add(clause::replay_order,
      "it can be placed after its client's earlier transactions and the writers that it follows");
  add(clause::read_own, model.family == Model::Family::read_committed
                            ? "a read after its own write of the key returns that value"
                            : "a read after its own read or write of the key returns that value");
  add(clause::list_prefix, "each list that it read is a prefix of one order of the committed appends");
  add(clause::read_committed, "each other read returns the initial value or a committed last write");
  if (model.family == Model::Family::axioms) {
    add(clause::read_value, "each such read returns the last version that it sees (Ext)");
    add(clause::no_conflict, "it sees the earlier writers of each key that it writes (NoConflict)");
    if (model.sessions)
      add(clause::session, "it sees its client's earlier updates, and all that its client saw (Session)");
    if (model.real_time())
      add(clause::real_time, "what it sees, and its place in the order, agree with the clocks");
  } else if (model.family == Model::Family::store) {
    const kvs::ExecutionTest& test = model.test();
    add_of_store(clause::view_committed);
    if (test.keeps != kvs::Keeps::nothing) add_of_store(clause::view_kept);
    add_of_store(clause::read_value);
    if (test.holds != kvs::Holds::nothing) add_of_store(clause::view_complete);
    if (test.closure != kvs::Closure::none) add_of_store(clause::view_closed);
    if (test.level == kvs::Level::ser)
      add(clause::serializable, "it completes no cycle of SO, WR, WW and RW");
  }
  return clauses;
}

}  // namespace lockstep::history
