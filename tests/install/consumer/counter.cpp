#include <lockstep/main.hpp>
#include <lockstep/replay.hpp>

struct State {
  BOOST_HANA_DEFINE_STRUCT(State, (std::int64_t, last));
};

struct Draw {
  BOOST_HANA_DEFINE_STRUCT(Draw, (lockstep::Name, client), (std::int64_t, ticket));
  static constexpr std::string_view name = "draw";
  static constexpr auto guard = lockstep::clauses(
      lockstep::Clause{"next-ticket", lockstep::Blame::engine, "the ticket is one above the last",
                       [](const auto& state, const auto& draw) { return draw.ticket == state.last + 1; }});
  void update(State& state) const { state.last = ticket; }
};

struct Counter {
  static constexpr std::string_view name = "counter";
  static constexpr std::string_view summary = "Hands out each ticket once, in order";
  using Store = State;
  using Action = std::variant<Draw>;
};

int main(int argc, char** argv) {
  lockstep::Catalog catalog = lockstep::builtin_catalog();
  catalog.add(lockstep::model_entry<Counter>());
  return lockstep::main(argc, argv, catalog);
}
