#pragma once

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <new>
#include <span>
#include <string>
#include <vector>

#include "lockstep/catalog.hpp"
#include "lockstep/subject.hpp"
#include "lockstep/term.hpp"

// `prove` runs a subject (see subject.hpp) over the domain Term. Its State must be trivially copyable, and
// only its cells, the members of type Bool, Int and Choice, may vary. These members are optional, and only
// `prove` uses them.
//
//   static constexpr bool terminates = true;
//       Every move makes progress, so no run comes back to a state. All picks then stay symbolic. Without
//       it `prove` splits cases until it can recognise a state, and only timestamps and wide picks do.
//   const auto& abstract(const State&) const;
//       The member that is the model's state, which a stuttering move must leave as it is.
//   void lemmas(const State&, auto& engine) const;
//       Further invariants, which `--inductive` assumes and proves along with `invariants`.
//   void step_invariants(const State& before, const State& after, auto& engine) const;
//       What `--inductive` is to prove of every step.
//   void name_cells(const State&, auto& names) const;
//       Calls `names.add("clock", state.clock)` for each cell to show when an induction fails.

namespace lockstep {
namespace detail {

/// A state with its type erased: the term in each of its cells.
using Words = std::vector<TermId>;

/// Where the cells of a State lie. A term shows its kind in its own bits, so one initial state tells.
class CellLayout {
 public:
  explicit CellLayout(std::span<const std::byte> initial_state);

  /// Throws BadInput if anything but the cells differs from the initial state.
  void read(const std::byte* state, Words& cells) const;
  void write(const Words& cells, std::byte* state) const;
  /// The indices of the cells that lie in a member of a state.
  [[nodiscard]] std::vector<std::size_t> within(const void* state, const void* member,
                                                std::size_t size) const;

 private:
  Words blank_;
  std::vector<std::uint32_t> cells_;
  std::vector<std::uint32_t> others_;
};

/// Room for a State that is filled in as bytes, so that copies agree even in their padding.
template <class State>
struct StateRoom {
  State& state() { return *std::launder(reinterpret_cast<State*>(bytes.data())); }
  alignas(State) std::array<std::byte, sizeof(State)> bytes;
};

/// The engine for `invariants` and `correspondence` on terms.
struct TermRequirements {
  struct Item {
    std::string_view name;
    Term::Bool holds;
  };
  void require(std::string_view name, Term::Bool holds) { items.push_back({name, holds}); }
  std::vector<Item> items;
};

/// The engine for `name_cells`.
struct CellNames {
  template <class Cell>
  void add(const std::string& name, const Cell& cell) {
    static_assert(sizeof(Cell) == sizeof(TermId), "a cell is one Bool, Int or Choice of the state");
    for (const std::size_t index : layout.within(state, &cell, sizeof cell)) by_cell[index] = name;
  }
  const CellLayout& layout;
  const void* state;
  std::map<std::size_t, std::string> by_cell;
};

struct TermMove {
  std::string_view action;
  Move::Numbers indices;
  std::vector<TermId> values;  ///< as in Move
  Term::Bool guard;
  TermRequirements mapped_guard;
};

class TermMoveSink {
 public:
  virtual ~TermMoveSink() = default;
  // Each gives the unknown for the pick at this level of nesting.
  virtual Term::Int integer(std::size_t level, int least, int most) = 0;
  virtual Term::Int timestamp(std::size_t level, int max_ts) = 0;
  virtual Term::Bool member(std::size_t level, int index) = 0;
  virtual void take(const TermMove& move, std::span<const TermId> next) = 0;
};

enum class Offering {
  symbolic,  ///< every pick is an unknown
  cases,     ///< narrow picks are tried one by one
  survey,    ///< every move is offered whatever its guard, and none is taken
};

/// A subject at fixed bounds, as the prover sees it.
class TermSystem {
 public:
  virtual ~TermSystem() = default;
  [[nodiscard]] virtual bool terminates() const = 0;
  [[nodiscard]] virtual std::vector<Words> initial_states() const = 0;
  virtual void expand(const Words& state, Offering offering, TermMoveSink& sink) const = 0;
  [[nodiscard]] virtual TermRequirements invariants(const Words& state) const = 0;
  [[nodiscard]] virtual TermRequirements correspondence(const Words& state) const = 0;
  [[nodiscard]] virtual TermRequirements lemmas(const Words& state) const = 0;
  [[nodiscard]] virtual TermRequirements step_invariants(const Words& before, const Words& after) const = 0;
  /// The indices of the cells that make up the model's state.
  [[nodiscard]] virtual std::vector<std::size_t> abstract_cells() const = 0;
  [[nodiscard]] virtual std::map<std::size_t, std::string> cell_names() const = 0;
};

/// The engine for `moves` on terms.
template <class State>
class TermEngine {
 public:
  TermEngine(const StateRoom<State>& state, const CellLayout& layout, Offering offering, TermMoveSink& sink)
      : state_(state), layout_(layout), offering_(offering), sink_(sink) {}

  void when(Term::Bool condition, auto&& body) {
    const Term::Bool outer = context_;
    context_ = context_ && condition;
    if (may(context_) || offering_ == Offering::survey) body();
    context_ = outer;
  }
  void any(int least, int most, auto&& body) {
    const bool one_by_one = offering_ == Offering::cases && std::int64_t{most} - least < most_cases;
    for (int value = least; value <= most; ++value) {
      const Term::Int picked = one_by_one ? Term::Int(value) : sink_.integer(level(), least, most);
      with_value(picked, [&] { body(picked); });
      if (!one_by_one) break;
    }
  }
  void any_timestamp(int max_ts, auto&& body) {
    const Term::Int picked = sink_.timestamp(level(), max_ts);
    with_value(picked, [&] { body(picked); });
  }
  void any_subset(int size, auto&& body) {
    const bool one_by_one = offering_ == Offering::cases && 1 << size <= most_cases;
    for (int members = 0; members < (one_by_one ? 1 << size : 1); ++members) {
      std::array<Term::Bool, 30> in{};
      Term::Int picked(0);
      for (int i = 0; i < size; ++i) {
        in.at(i) = one_by_one ? Term::Bool((members >> i & 1) != 0) : sink_.member(level(), i);
        set_if(in[i], picked, picked + Term::Int(1 << i));
      }
      with_value(picked, [&] { body(in); });
    }
  }
  void move(std::string_view action, std::initializer_list<int> indices, Term::Bool guard, auto&& update) {
    move_.guard = context_ && guard;
    if (!may(move_.guard) && offering_ != Offering::survey) return;
    move_.action = action;
    move_.indices = indices;
    move_.mapped_guard.items.clear();
    StateRoom<State> next = state_;
    if (offering_ != Offering::survey) update(next.state());
    layout_.read(next.bytes.data(), next_cells_);
    sink_.take(move_, next_cells_);
  }
  void require(std::string_view name, Term::Bool holds) { move_.mapped_guard.require(name, holds); }

 private:
  static constexpr int most_cases = 16;

  [[nodiscard]] std::size_t level() const { return move_.values.size(); }
  void with_value(Term::Int value, auto&& body) {
    move_.values.push_back(value.id());
    body();
    move_.values.pop_back();
  }

  const StateRoom<State>& state_;
  const CellLayout& layout_;
  Offering offering_;
  TermMoveSink& sink_;
  Term::Bool context_ = true;
  TermMove move_;
  Words next_cells_;
};

template <class Subject>
class TermSystemOf final : public TermSystem {
  using State = typename Subject::State;
  static_assert(std::is_trivially_copyable_v<State> && sizeof(State) % sizeof(TermId) == 0,
                "a State must be copyable as bytes, and hold terms");

 public:
  explicit TermSystemOf(const SubjectOptions& options, const auto&... extra)
      : subject_(options, extra...),
        initial_(subject_.initial_states()),
        layout_(std::as_bytes(std::span(&initial_.at(0), 1))) {}

  [[nodiscard]] bool terminates() const override {
    if constexpr (requires { Subject::terminates; }) return Subject::terminates;
    return false;
  }
  [[nodiscard]] std::vector<Words> initial_states() const override {
    std::vector<Words> states;
    for (const State& state : initial_)
      layout_.read(reinterpret_cast<const std::byte*>(&state), states.emplace_back());
    return states;
  }
  void expand(const Words& words, Offering offering, TermMoveSink& sink) const override {
    StateRoom<State> room = typed(words);
    TermEngine<State> engine(room, layout_, offering, sink);
    subject_.moves(room.state(), engine);
  }
  [[nodiscard]] TermRequirements invariants([[maybe_unused]] const Words& words) const override {
    TermRequirements engine;
    if constexpr (requires { subject_.invariants(typed(words).state(), engine); })
      subject_.invariants(typed(words).state(), engine);
    return engine;
  }
  [[nodiscard]] TermRequirements correspondence([[maybe_unused]] const Words& words) const override {
    TermRequirements engine;
    if constexpr (requires { subject_.correspondence(typed(words).state(), engine); }) {
      subject_.correspondence(typed(words).state(), engine);
    }
    return engine;
  }
  [[nodiscard]] TermRequirements lemmas([[maybe_unused]] const Words& words) const override {
    TermRequirements engine;
    if constexpr (requires { subject_.lemmas(typed(words).state(), engine); })
      subject_.lemmas(typed(words).state(), engine);
    return engine;
  }
  [[nodiscard]] TermRequirements step_invariants([[maybe_unused]] const Words& before,
                                                 [[maybe_unused]] const Words& after) const override {
    TermRequirements engine;
    if constexpr (requires {
                    subject_.step_invariants(typed(before).state(), typed(after).state(), engine);
                  }) {
      subject_.step_invariants(typed(before).state(), typed(after).state(), engine);
    }
    return engine;
  }
  [[nodiscard]] std::vector<std::size_t> abstract_cells() const override {
    if constexpr (requires { subject_.abstract(initial_[0]); }) {
      static_assert(std::is_reference_v<decltype(subject_.abstract(initial_[0]))>,
                    "`abstract` returns a member");
      const auto& part = subject_.abstract(initial_[0]);
      return layout_.within(initial_.data(), &part, sizeof part);
    }
    return {};
  }
  [[nodiscard]] std::map<std::size_t, std::string> cell_names() const override {
    CellNames names{layout_, initial_.data(), {}};
    if constexpr (requires { subject_.name_cells(initial_[0], names); })
      subject_.name_cells(initial_[0], names);
    return names.by_cell;
  }

 private:
  [[nodiscard]] StateRoom<State> typed(const Words& words) const {
    StateRoom<State> room;
    layout_.write(words, room.bytes.data());
    return room;
  }

  Subject subject_;
  std::vector<State> initial_;
  CellLayout layout_;
};

}  // namespace detail

/// The part of a SubjectEntry that `prove` runs. `provable` makes one.
class ProvableSubject {
 public:
  std::function<std::unique_ptr<detail::TermSystem>(const SubjectOptions&)> make;
  GivenSettings presets;  ///< under `prove`, these take the place of the entry's
};

/// `Subject` is over the domain Term, and `extra` goes to its constructor after the options. The entry also
/// needs its explorable part, on which counterexamples are replayed.
template <class Subject, class... Extra>
std::shared_ptr<const ProvableSubject> provable(Extra... extra) {
  return std::make_shared<ProvableSubject>(ProvableSubject{[=](const SubjectOptions& options) {
    return std::unique_ptr<detail::TermSystem>(
        std::make_unique<detail::TermSystemOf<Subject>>(options, extra...));
  }});
}

}  // namespace lockstep
