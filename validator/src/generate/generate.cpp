#include "lockstep/generate.hpp"

#include <fmt/core.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <deque>
#include <random>

#include "explore/facts.hpp"
#include "explore/problem.hpp"
#include "generate/path_cover.hpp"
#include "lockstep/model/spelling.hpp"

namespace lockstep {
namespace generating {
namespace {

using namespace exploring;

/// A move of the subject `storage`, under the names that its state has in canonical form. So it means the
/// same move in every state of that class.
struct CanonicalMove {
  const char* action = nullptr;
  std::int8_t txn = 0;
  std::int8_t key_or_mode = 0;
  std::int8_t ts = 0;

  CanonicalMove(const Move& move, Renaming canonical) : action(move.action.data()) {
    if (move.indices.size() > 0) txn = canonical[0].to[move.indices[0]];
    if (move.indices.size() > 1) {
      key_or_mode = static_cast<std::int8_t>(move.action == "begin" ? move.indices[1]
                                                                    : canonical[1].to[move.indices[1]]);
    }
    if (move.values.size() > 0) ts = static_cast<std::int8_t>(move.values[0]);
  }
  friend bool operator==(const CanonicalMove&, const CanonicalMove&) = default;
};

struct Stopped {
  Limit limit;
};

/// The graph of classes of states, and the way back from a walk in it to a run of the subject.
class ClassGraph {
 public:
  ClassGraph(const Problem& problem, const Budget& budget)
      : problem_(problem), budget_(budget), fingerprint_(*problem.system, problem.group) {
    node_of(problem.initial_states.front());
    for (; !waiting_.empty(); waiting_.pop_front()) {
      const Renaming canonical = waiting_.front().canonical;
      each_move(*problem.system, waiting_.front().state,
                [&](const Move& move, StateBytes next, const auto& /*guard*/) {
                  graph_.target.push_back(node_of(next));
                  moves_.emplace_back(move, canonical);
                });
      graph_.first_edge.push_back(static_cast<Edge>(graph_.target.size()));
      if (graph_.nodes() % 1024 == 0) keep_within_budget();
    }
  }

  [[nodiscard]] const Graph& graph() const { return graph_; }

  /// Throws if a step does not land in the class that the graph says, so coverage is checked as it is
  /// claimed.
  std::vector<std::string> trace_of(const Walk& walk) {
    std::deque<OwnedState> states{problem_.initial_states.front()};
    Run<StateBytes> run;
    fingerprint_(states.back());
    for (const Edge edge : walk) {
      const Renaming canonical = fingerprint_.canonical_renaming();
      const auto wanted = [&](const Move& move, std::size_t /*ordinal*/) {
        return move.action.data() == moves_[edge].action && CanonicalMove(move, canonical) == moves_[edge];
      };
      std::optional<Successor> next = find_successor(*problem_.system, states.back(), wanted);
      if (!next || fingerprint_(next->state) != fingerprints_[graph_.target[edge]]) {
        throw BadInput("the subject storage is not symmetric in its transactions and keys");
      }
      const StateBytes before = states.back();
      run.push_back({before, next->move, states.emplace_back(std::move(next->state))});
    }
    return problem_.system->trace(run).value_or(Trace{}).lines;
  }

 private:
  struct Waiting {
    OwnedState state;
    Renaming canonical;
  };

  Node node_of(StateBytes state) {
    const auto [place, is_new] = nodes_.try_emplace(fingerprint_(state), static_cast<Node>(nodes_.size()));
    if (is_new) {
      fingerprints_.push_back(place->first);
      waiting_.push_back({{state.begin(), state.end()}, fingerprint_.canonical_renaming()});
    }
    return place->second;
  }

  void keep_within_budget() const {
    // Each figure includes what the walks will need later.
    constexpr std::size_t bytes_per_node = 160;
    constexpr std::size_t bytes_per_edge = 80;
    constexpr std::size_t most_edges = 4'000'000'000;
    const std::size_t bytes = nodes_.size() * bytes_per_node + moves_.size() * bytes_per_edge +
                              waiting_.size() * (sizeof(Waiting) + waiting_.front().state.size());
    if (bytes > budget_.memory() || moves_.size() > most_edges) throw Stopped{Limit::memory};
    if (const std::optional<Limit> limit = budget_.spent()) throw Stopped{*limit};
    if (problem_.options.progress)
      problem_.options.progress({.states = nodes_.size(), .waiting = waiting_.size()});
  }

  const Problem& problem_;
  const Budget& budget_;
  Fingerprinter fingerprint_;
  boost::unordered_flat_map<Fingerprint, Node, AlreadyHashed> nodes_;
  std::vector<Fingerprint> fingerprints_;
  std::deque<Waiting> waiting_;
  Graph graph_;
  std::deque<CanonicalMove> moves_;
};

/// Written out, since std::sample need not give the same choice with another standard library.
std::vector<std::size_t> chosen_walks(std::size_t walks, const GenerateOptions& options) {
  std::mt19937_64 random(options.seed);
  const std::uint64_t wanted = options.sample.value_or(walks);
  std::vector<std::size_t> chosen;
  for (std::size_t walk = 0; walk < walks; ++walk) {
    if (random() % (walks - walk) < wanted - chosen.size()) chosen.push_back(walk);
  }
  return chosen;
}

void emit_tests(const Problem& problem, const Budget& budget, const GenerateOptions& options,
                const TestSink& sink, Report& report) {
  ClassGraph classes(problem, budget);
  const Graph& graph = classes.graph();
  const std::vector<Walk> walks =
      options.cover == GenerateOptions::Cover::states ? cover_nodes(graph) : cover_edges(graph);
  const std::vector<std::size_t> chosen = chosen_walks(walks.size(), options);

  std::vector<bool> reached(graph.nodes());
  std::vector<bool> taken(graph.target.size());
  reached[0] = true;
  for (const std::size_t index : chosen) {
    if (const std::optional<Limit> limit = budget.spent()) throw Stopped{*limit};
    std::vector<std::string> lines = classes.trace_of(walks[index]);
    const std::string mark = fmt::format(R"("test":{},)", index + 1);
    for (std::string& line : lines) line.insert(1, mark);
    sink(index + 1, lines);
    report.steps += lines.size();
    for (const Edge edge : walks[index]) reached[graph.target[edge]] = taken[edge] = true;
  }

  report.verdict = Verdict::refines;
  report.message =
      fmt::format("{} of {} for storage ({})", detail::counted(chosen.size(), "test"),
                  detail::counted(report.steps, "step"), describe_settings(problem.settings.all()));
  add_count(report, "tests", chosen.size());
  add_count(report, "states", graph.nodes());
  add_count(report, "states_covered", std::count(reached.begin(), reached.end(), true));
  add_count(report, "transitions", graph.target.size());
  add_count(report, "transitions_covered", std::count(taken.begin(), taken.end(), true));
}

}  // namespace
}  // namespace generating

Report generate_storage_tests(const Catalog& catalog, const GenerateOptions& options, const TestSink& sink) {
  using namespace exploring;
  if (options.sample == 0) throw BadInput("a sample needs at least 1 test");
  const ExploreOptions exploration{.subject = "storage",
                                   .settings = options.settings,
                                   .symmetry = true,
                                   .timeout = options.timeout,
                                   .memory = options.memory,
                                   .stop = options.stop,
                                   .progress = options.progress};
  const Budget budget(exploration);
  const Problem problem(catalog, exploration);
  Report report{.verdict = Verdict::inconclusive, .model = "storage"};
  try {
    generating::emit_tests(problem, budget, options, sink, report);
  } catch (const generating::Stopped& stopped) {
    report.message = fmt::format("the tests were not finished: {}; {}", describe_limit(stopped.limit),
                                 remedy_for(stopped.limit));
  }
  add_subject(report, "storage", problem.settings);
  add_real(report, "seconds", "seconds", budget.elapsed().count());
  return report;
}

}  // namespace lockstep
