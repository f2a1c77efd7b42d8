#include "prove/unroll.hpp"

#include <algorithm>

#include "prove/cells.hpp"
#include "prove/diagrams.hpp"

// A symbolic state is a term for each cell, and a condition on the picks under which some run reaches it.
// Runs that arrive at the same terms share one state, under the disjunction of their conditions.
//
// Where runs can loop, a move's result is also split into cases until no cell depends on a comparison. There
// are then finitely many states for a set of picks, and the unrolling ends when none is reached under a new
// condition.

namespace lockstep::proving {
namespace {

constexpr std::uint32_t none = UINT32_MAX;

struct WordsHash {
  std::size_t operator()(const Words& words) const {
    return std::hash<std::string_view>{}(
        {reinterpret_cast<const char*>(words.data()), words.size() * sizeof(TermId)});
  }
};

/// The moves that led to each symbolic state, from which a run can be traced back.
class Ancestry {
 public:
  struct Edge {
    std::uint32_t from;
    std::uint32_t move = none;  ///< none: `from` is the index of an initial state
    TermId taken = true_term;
    std::uint32_t sibling = none;  ///< another edge into the same state
  };

  std::uint32_t add_move(const TermMove& move) {
    Words key{action_id(move.action), static_cast<TermId>(move.indices.size())};
    for (std::size_t i = 0; i < move.indices.size(); ++i) key.push_back(move.indices[i]);
    key.insert(key.end(), move.values.begin(), move.values.end());
    const auto [place, is_new] = move_ids_.try_emplace(std::move(key), moves_.size());
    if (is_new) moves_.push_back({move.action, move.indices, move.values});
    return place->second;
  }
  [[nodiscard]] std::uint32_t next_edge() const { return edges_.size(); }
  void add_edge(const Edge& edge) { edges_.push_back(edge); }

  /// A state is known by the last edge that was added into it.
  [[nodiscard]] Counterexample trace_back(std::uint32_t at, Rewriter& values) const {
    Counterexample run;
    while (edges_[at].move != none) {
      run.moves.push_back(concrete(moves_[edges_[at].move], values, run.largest_timestamp));
      for (at = edges_[at].from; values(edges_.at(at).taken) != true_term;) at = edges_[at].sibling;
    }
    run.initial_state = edges_[at].from;
    std::ranges::reverse(run.moves);
    return run;
  }

 private:
  TermId action_id(std::string_view action) {
    return action_ids_.try_emplace(action, action_ids_.size()).first->second;
  }

  static Move concrete(const TermMove& symbolic, Rewriter& values, int& largest_timestamp) {
    const Pool& pool = Pool::current();
    Move move{symbolic.action, symbolic.indices, {}};
    for (const TermId pick : symbolic.values) {
      const int value = detail::constant_value(values(pick));
      const bool is_variable = is_number(pick) && pool.node(pick).op == Op::variable;
      if (is_variable && pool.variable(pick).sort == Variable::Sort::timestamp) {
        largest_timestamp = std::max(largest_timestamp, value);
      }
      move.values.push_back(value);
    }
    return move;
  }

  std::vector<Edge> edges_;
  std::vector<TermMove> moves_;
  boost::unordered_flat_map<Words, std::uint32_t, WordsHash> move_ids_;
  boost::unordered_flat_map<std::string_view, TermId> action_ids_;
};

class Unroller {
 public:
  Unroller(Stepper& stepper, Solver& solver, Ledger& ledger, const ProveOptions& options)
      : stepper_(stepper),
        solver_(solver),
        ledger_(ledger),
        options_(options),
        splits_(!stepper.system().terminates()),
        offering_(splits_ ? Offering::cases : Offering::symbolic) {}

  void run(Unrolling& result) {
    start();
    for (std::uint64_t depth = 0;; ++depth) {
      result.states += arrived_.size();
      if (const std::optional<Refutation> refutation = ledger_.settle()) {
        Rewriter values = solver_.small_example(refutation->formula);
        result.counterexample = ancestry_.trace_back(refutation->origin, values);
        result.counterexample->obligation = refutation->obligation;
        return;
      }
      const std::vector<Reached> layer = std::exchange(arrived_, {});
      if (!is_reachable(layer)) return;
      result.depth = depth;
      if (depth == options_.max_depth) {
        if (can_move(layer)) throw Stopped{"--depth was reached", "raise --depth or leave it out"};
        return;
      }
      expand(layer, result);
    }
  }

 private:
  /// A state's cells that matter, then its PickNames::Past.
  using Key = Words;
  struct Reached {
    Key key;
    TermId condition;
    std::uint32_t edge;
  };
  struct Visits {
    TermId condition = false_term;  ///< under which it has been reached at any depth so far
    std::uint32_t layer = none;     ///< the last that holds it, and its place there
    std::uint32_t place = 0;
  };
  /// A move whose result is being added.
  struct Arrival {
    const TermMove& move;
    std::uint32_t from;
    std::uint32_t move_id;
  };

  void start() {
    const std::vector<Words> initial = stepper_.system().initial_states();
    before_ = after_ = initial.front();
    kept_ = cells_that_matter(stepper_, any_state(stepper_), ledger_.goal());
    for (std::uint32_t index = 0; index < initial.size(); ++index) {
      Ancestry::Edge edge{.from = index};
      ledger_.note_initial(initial[index], ancestry_.next_edge());
      enter(pack(initial[index], 0), edge);
      ancestry_.add_edge(edge);
    }
  }

  [[nodiscard]] Key pack(std::span<const TermId> state, PickNames::Past past) const {
    Key key(kept_.size() + 1, past);
    for (std::size_t i = 0; i < kept_.size(); ++i) key[i] = state[kept_[i]];
    return key;
  }
  void unpack(const Key& key, Words& state) const {
    for (std::size_t i = 0; i < kept_.size(); ++i) state[kept_[i]] = key[i];
  }

  bool is_reachable(const std::vector<Reached>& layer) {
    if (splits_) return !layer.empty();
    std::vector<TermId> conditions(layer.size());
    std::ranges::transform(layer, conditions.begin(), &Reached::condition);
    return solver_.find_possible(conditions).has_value();
  }

  bool can_move(const std::vector<Reached>& layer) {
    return std::ranges::any_of(layer, [&](const Reached& state) {
      std::vector<TermId> chances;
      unpack(state.key, before_);
      stepper_.expand(before_, offering_, [&](const TermMove& move, auto) {
        chances.push_back((Bool::of(state.condition) && move.guard).id());
      });
      return solver_.find_possible(chances).has_value();
    });
  }

  void expand(const std::vector<Reached>& layer, const Unrolling& so_far) {
    ++layer_;
    if (!splits_) visits_.clear();
    for (std::size_t i = 0; i < layer.size(); ++i) {
      if (i % 64 == 0) {
        solver_.check_budget();
        if (options_.progress) options_.progress(so_far.depth, so_far.states + arrived_.size());
      }
      unpack(layer[i].key, before_);
      stepper_.expand(before_, offering_, [&](const TermMove& move, std::span<const TermId> next) {
        take(layer[i], move, next);
      });
    }
  }

  void take(const Reached& from, const TermMove& move, std::span<const TermId> next) {
    Key key = pack(next, from.key.back());
    if (std::ranges::none_of(move.values, is_symbolic)) return take_named(from, move, std::move(key));
    Rewriter name = Rewriter::naming(names_.take(move, key.back()));
    TermMove named = move;
    named.guard = Bool::of(name(move.guard.id()));
    for (TermId& value : named.values) value = name(value);
    for (auto& item : named.mapped_guard.items) item.holds = Bool::of(name(item.holds.id()));
    for (TermId& cell : cells_of(key)) cell = name(cell);
    take_named(from, named, std::move(key));
  }

  static std::span<TermId> cells_of(Key& key) { return std::span(key).first(key.size() - 1); }

  void take_named(const Reached& from, const TermMove& move, Key key) {
    const Arrival arrival{move, from.edge, ancestry_.add_move(move)};
    if (splits_)
      return split(arrival, std::move(key), diagrams_.both(from.condition, diagrams_.of(move.guard.id())));
    const Bool taken = Bool::of(from.condition) && move.guard;
    if (may(taken)) arrive(arrival, std::move(key), taken.id());
  }

  void split(const Arrival& arrival, Key key, TermId taken) {
    if (!solver_.possible(taken)) return;
    for (const TermId cell : cells_of(key)) {
      const std::optional<TermId> atom = deciding_atom(cell);
      if (!atom) continue;
      for (const bool truth : {true, false}) {
        const TermId narrowed = diagrams_.both(taken, diagrams_.of(truth ? *atom : negation(*atom)));
        if (narrowed == false_term) continue;
        Key decided = key;
        Rewriter assume = Rewriter::assuming(*atom, truth);
        for (TermId& other : cells_of(decided)) other = assume(other);
        split(arrival, std::move(decided), narrowed);
      }
      return;
    }
    arrive(arrival, std::move(key), taken);
  }

  void arrive(const Arrival& arrival, Key key, TermId taken) {
    unpack(key, after_);
    Ancestry::Edge edge{arrival.from, arrival.move_id, taken};
    const bool noted = ledger_.note({arrival.move.action, taken, arrival.move.mapped_guard, before_, after_},
                                    ancestry_.next_edge());
    if (enter(std::move(key), edge) || noted) ancestry_.add_edge(edge);
  }

  /// Puts a state in the next layer, by the edge that is about to be added, unless it brings nothing new.
  bool enter(Key key, Ancestry::Edge& edge) {
    Visits& visits = visits_[key];
    if (splits_) {
      if (!solver_.possible(diagrams_.both(edge.taken, negation(visits.condition)))) return false;
      visits.condition = diagrams_.either(visits.condition, edge.taken);
    }
    if (visits.layer != layer_) {
      visits.layer = layer_;
      visits.place = arrived_.size();
      arrived_.push_back({std::move(key), false_term, none});
    }
    Reached& state = arrived_[visits.place];
    const TermId wider = splits_ ? diagrams_.either(state.condition, edge.taken)
                                 : (Bool::of(state.condition) || Bool::of(edge.taken)).id();
    if (std::exchange(state.condition, wider) == wider) return false;
    edge.sibling = std::exchange(state.edge, ancestry_.next_edge());
    return true;
  }

  Stepper& stepper_;
  Solver& solver_;
  Ledger& ledger_;
  const ProveOptions& options_;
  const bool splits_;
  const Offering offering_;

  std::vector<std::size_t> kept_;
  Words before_;  ///< the cells that are not kept stay as in the first initial state
  Words after_;
  PickNames names_;
  Diagrams diagrams_;
  Ancestry ancestry_;
  boost::unordered_flat_map<Key, Visits, WordsHash> visits_;
  std::uint32_t layer_ = 0;
  std::vector<Reached> arrived_;
};

}  // namespace

Unrolling unroll(Stepper& stepper, Solver& solver, Ledger& ledger, const ProveOptions& options) {
  Unrolling result;
  result.stopped = run_until_stopped([&] { Unroller(stepper, solver, ledger, options).run(result); });
  return result;
}

}  // namespace lockstep::proving
