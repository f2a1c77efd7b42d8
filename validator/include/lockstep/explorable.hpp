#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>

#include "lockstep/catalog.hpp"
#include "lockstep/subject.hpp"

namespace lockstep {
namespace detail {

/// A state with its type erased. It lies in memory that is aligned as `new` aligns it.
using StateBytes = std::span<const std::byte>;

/// The engine for `invariants` and `correspondence` on plain values.
struct Requirements {
  void require(std::string_view name, bool holds) {
    stated = true;
    if (!holds && failed.empty()) failed = name;
  }
  std::string_view failed;  ///< the first that does not hold
  bool stated = false;
};

class MoveSink {
 public:
  virtual ~MoveSink() = default;
  virtual void take(const Move& move, StateBytes next, const Requirements& mapped_guard) = 0;
};

/// A subject at fixed bounds, as the search sees it. Any thread may call it.
class System {
 public:
  virtual ~System() = default;
  [[nodiscard]] virtual std::vector<std::vector<std::byte>> initial_states() const = 0;
  virtual void expand(StateBytes state, MoveSink& sink) const = 0;
  /// Each gives the name of the first requirement that fails, or nothing.
  [[nodiscard]] virtual std::string_view broken_invariant(StateBytes state) const = 0;
  [[nodiscard]] virtual std::string_view broken_correspondence(StateBytes state) const = 0;
  [[nodiscard]] virtual bool prefers(StateBytes state, Renaming renaming) const = 0;
  /// Returns false if a state is simply its bytes.
  virtual bool identify(StateBytes state, Renaming renaming, Identity& identity) const = 0;
  [[nodiscard]] virtual std::vector<int> symmetric_sets() const = 0;
  [[nodiscard]] virtual std::optional<HistoryBounds> history_bounds() const = 0;
  virtual void history(StateBytes state, History& history) const = 0;
  /// Empty if the subject does not describe its steps.
  [[nodiscard]] virtual std::string describe(const Transition<StateBytes>& step) const = 0;
  [[nodiscard]] virtual std::optional<Trace> trace(const Run<StateBytes>& run) const = 0;
};

/// The engine for `moves` on plain values.
template <class State>
class Enumerator : public Requirements {
 public:
  Enumerator(const State& state, MoveSink& sink) : state_(state), sink_(sink) {}

  void when(bool condition, auto&& body) {
    if (condition) body();
  }
  void any(int least, int most, auto&& body) {
    for (int value = least; value <= most; ++value) {
      move_.values.push_back(value);
      body(static_cast<Plain::Int>(value));
      move_.values.pop_back();
    }
  }
  void any_timestamp(int max_ts, auto&& body) { any(1, max_ts, body); }
  void any_subset(int size, auto&& body) {
    for (int members = 0; members < 1 << size; ++members) {
      move_.values.push_back(members);
      body(Subset{members});
      move_.values.pop_back();
    }
  }
  void move(std::string_view action, std::initializer_list<int> indices, bool guard, auto&& update) {
    if (!guard) return;
    State next = state_;
    failed = {};
    stated = false;
    update(next);
    move_.action = action;
    move_.indices = indices;
    sink_.take(move_, std::as_bytes(std::span(&next, 1)), *this);
  }

 private:
  struct Subset {
    bool operator[](int member) const { return (members >> member & 1) != 0; }
    int members;
  };

  const State& state_;
  MoveSink& sink_;
  Move move_;
};

template <class Subject>
class SystemOf final : public System {
  using State = typename Subject::State;
  static_assert(std::is_trivially_copyable_v<State> && alignof(State) <= alignof(std::max_align_t),
                "a State must be copyable as bytes");
  static constexpr bool identifies = requires(const Subject& s, const State& state, Identity& identity) {
    s.identify(state, Renaming{}, identity);
  };
  static_assert(identifies || std::has_unique_object_representations_v<State>,
                "a State that is told apart by its bytes must have no padding and no empty member");

 public:
  explicit SystemOf(const SubjectOptions& options, const auto&... extra) : subject_(options, extra...) {}

  [[nodiscard]] std::vector<std::vector<std::byte>> initial_states() const override {
    std::vector<std::vector<std::byte>> states;
    for (const State& state : subject_.initial_states()) {
      const StateBytes bytes = std::as_bytes(std::span(&state, 1));
      states.emplace_back(bytes.begin(), bytes.end());
    }
    return states;
  }
  void expand(StateBytes state, MoveSink& sink) const override {
    Enumerator<State> engine(typed(state), sink);
    subject_.moves(typed(state), engine);
  }
  [[nodiscard]] std::string_view broken_invariant([[maybe_unused]] StateBytes state) const override {
    Requirements engine;
    if constexpr (requires { subject_.invariants(typed(state), engine); })
      subject_.invariants(typed(state), engine);
    return engine.failed;
  }
  [[nodiscard]] std::string_view broken_correspondence([[maybe_unused]] StateBytes state) const override {
    Requirements engine;
    if constexpr (requires { subject_.correspondence(typed(state), engine); }) {
      subject_.correspondence(typed(state), engine);
    }
    return engine.failed;
  }
  [[nodiscard]] bool prefers([[maybe_unused]] StateBytes state,
                             [[maybe_unused]] Renaming renaming) const override {
    if constexpr (requires { subject_.prefers(typed(state), renaming); })
      return subject_.prefers(typed(state), renaming);
    return true;
  }
  bool identify([[maybe_unused]] StateBytes state, [[maybe_unused]] Renaming renaming,
                [[maybe_unused]] Identity& identity) const override {
    if constexpr (identifies) subject_.identify(typed(state), renaming, identity);
    return identifies;
  }
  [[nodiscard]] std::vector<int> symmetric_sets() const override {
    if constexpr (requires { subject_.symmetric_sets(); }) {
      static_assert(identifies, "a subject with symmetric sets needs `identify`");
      return subject_.symmetric_sets();
    }
    return {};
  }
  [[nodiscard]] std::optional<HistoryBounds> history_bounds() const override {
    if constexpr (requires { subject_.history_bounds(); }) return subject_.history_bounds();
    return std::nullopt;
  }
  void history([[maybe_unused]] StateBytes state, [[maybe_unused]] History& history) const override {
    if constexpr (requires { subject_.history_bounds(); }) subject_.history(typed(state), history);
  }
  [[nodiscard]] std::string describe([[maybe_unused]] const Transition<StateBytes>& step) const override {
    if constexpr (requires { subject_.describe(typed(step)); }) return subject_.describe(typed(step));
    return {};
  }
  [[nodiscard]] std::optional<Trace> trace([[maybe_unused]] const Run<StateBytes>& run) const override {
    if constexpr (requires { subject_.trace(Run<State>{}); }) {
      Run<State> steps;
      for (const Transition<StateBytes>& step : run) steps.push_back(typed(step));
      return subject_.trace(steps);
    }
    return std::nullopt;
  }

 private:
  static const State& typed(StateBytes state) { return *reinterpret_cast<const State*>(state.data()); }
  static Transition<State> typed(const Transition<StateBytes>& step) {
    return {typed(step.before), step.move, typed(step.after)};
  }

  Subject subject_;
};

}  // namespace detail

/// The part of a SubjectEntry that `explore` runs. `explorable` makes one.
class ExplorableSubject {
 public:
  std::function<std::unique_ptr<detail::System>(const SubjectOptions&)> make;
};

/// `extra` goes to the subject's constructor after the options.
template <class Subject, class... Extra>
std::shared_ptr<const ExplorableSubject> explorable(Extra... extra) {
  return std::make_shared<ExplorableSubject>(ExplorableSubject{[=](const SubjectOptions& options) {
    return std::unique_ptr<detail::System>(std::make_unique<detail::SystemOf<Subject>>(options, extra...));
  }});
}

}  // namespace lockstep
