// The search on a user's model, with and without its word on which steps commute.

#include <catch2/catch.hpp>
#include <map>
#include <numeric>
#include <random>

#include "lockstep/check.hpp"
#include "lockstep/replay.hpp"

namespace registers {

using lockstep::Name;

struct State {
  using Values = std::map<Name, std::int64_t>;
  BOOST_HANA_DEFINE_STRUCT(State, (Values, values));
};

struct Put {
  BOOST_HANA_DEFINE_STRUCT(Put, (Name, key), (std::int64_t, value));
  static constexpr std::string_view name = "put";
  static constexpr auto guard = lockstep::clauses();
  void update(State& state) const { state.values[key] = value; }
};

struct Get {
  BOOST_HANA_DEFINE_STRUCT(Get, (Name, key), (std::int64_t, value));
  static constexpr std::string_view name = "get";
  static constexpr bool read_only = true;
  static constexpr auto guard = lockstep::clauses(
      lockstep::Clause{"last-put", lockstep::Blame::engine, "it gives the last value put",
                       [](const State& state, const auto& get) {
                         const auto found = state.values.find(get.key);
                         return get.value == (found == state.values.end() ? 0 : found->second);
                       }});
  void update(State& /*state*/) const {}
};

enum class Declares { nothing, the_truth, too_much };
Declares declared = Declares::nothing;

struct Model {
  static constexpr std::string_view name = "registers";
  static constexpr std::string_view summary = "Registers that start at 0";
  using Store = State;
  using Action = std::variant<Put, Get>;

  static bool commute(const Action& a, const Action& b) {
    const auto key = [](const auto& action) { return action.key; };
    return declared == Declares::too_much ||
           (declared == Declares::the_truth && std::visit(key, a) != std::visit(key, b));
  }
};

struct Operation {
  bool puts;
  unsigned key;
  unsigned value;
  unsigned call;
  unsigned returned;
};

bool is_linearizable(const std::vector<Operation>& operations) {
  std::vector<std::size_t> order(operations.size());
  std::iota(order.begin(), order.end(), 0);
  do {
    std::array<unsigned, 2> values{};
    unsigned latest_call = 0;
    const auto fits = [&](std::size_t next) {
      const Operation& op = operations[next];
      latest_call = std::max(latest_call, op.call);
      if (op.puts) values.at(op.key) = op.value;
      return op.returned >= latest_call && values.at(op.key) == op.value;
    };
    if (std::all_of(order.begin(), order.end(), fits)) return true;
  } while (std::next_permutation(order.begin(), order.end()));
  return false;
}

lockstep::Verdict verdict_on(const std::vector<Operation>& operations, Declares declares) {
  declared = declares;
  lockstep::Catalog catalog;
  catalog.add(lockstep::model_entry<Model>());
  std::vector<std::string> lines;
  for (const Operation& op : operations) {
    std::ostringstream line;
    line << R"({"event":")" << (op.puts ? "put" : "get") << R"(","key":)" << op.key << R"(,"value":)"
         << op.value << R"(,"call":)" << op.call << R"(,"return":)" << op.returned << '}';
    lines.push_back(line.str());
  }
  return check_lines(catalog, {.model = "registers"}, lines).verdict;
}

TEST_CASE("a user's model gets the verdict of trying every order, unless it declares what is not so") {
  std::mt19937 random(1);
  const auto below = [&](unsigned bound) { return static_cast<unsigned>(random() % bound); };
  int passes = 0;
  int misled = 0;
  for (int run = 0; run < 600; ++run) {
    std::vector<Operation> operations(7);
    for (Operation& op : operations) {
      op = {below(3) > 0, below(2), below(3), below(40), 0};
      op.returned = op.call + below(16);
    }
    const auto expected =
        is_linearizable(operations) ? lockstep::Verdict::refines : lockstep::Verdict::violation;
    INFO("run " << run);
    REQUIRE(verdict_on(operations, Declares::nothing) == expected);
    REQUIRE(verdict_on(operations, Declares::the_truth) == expected);
    passes += expected == lockstep::Verdict::refines ? 1 : 0;
    misled += verdict_on(operations, Declares::too_much) == expected ? 0 : 1;
  }
  CHECK(passes > 100);
  CHECK(passes < 500);
  CHECK(misled > 0);
}

}  // namespace registers
