#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "lockstep/model/logic.hpp"
#include "lockstep/model/schema.hpp"

// A subject is a bounded system: a class template over a domain (see logic.hpp), so that `explore` runs it on
// plain values and `prove` on solver terms. One that is only explored may be a plain class.
//
//   explicit Subject(const SubjectOptions&);         throws BadInput for a model that it has no mapping to
//   struct State;                                    under Plain: trivially copyable, with no padding
//   std::vector<State> initial_states() const;
//   void moves(const State&, auto& engine) const;
//   void invariants(const State&, auto& engine) const;        optional
//   void correspondence(const State&, auto& engine) const;    optional; how the model's state matches its own
//
// `moves` offers every move to the engine. Calls nest, and a body runs once for each value under `explore`,
// and once with a fresh variable under `prove`.
//
//   engine.when(condition, [&] {...})                a guard that the moves inside share
//   engine.any(least, most, [&](Int value) {...})
//   engine.any_timestamp(max_ts, [&](Int ts) {...})  from 1; `prove` drops the bound if it was not set
//   engine.any_subset(size, [&](const auto& in) {...})        in[i] is a Bool; size is at most 30
//   engine.move("write", {txn, key}, guard, [&](State& next) {...})
//
// An update starts from a copy of the state. A move that maps to a step of the model states that step's guard
// in its update, and one that states nothing stutters. `invariants` and `correspondence` use the same call.
//
//   engine.require("clause-name", condition)
//
// The rest is only ever called on plain values, and is optional.
//
//   std::string describe(const Transition<State>&) const;
//       A step for people. Tabs separate the action, its actor and the rest.
//   Trace trace(const Run<State>&) const;
//       The run as a trace for `check`, which must refuse it before it is shown as a counterexample.
//   void identify(const State&, Renaming, Identity&) const;
//       Adds what tells the renamed state from others. Without it, a state is its bytes.
//   std::vector<int> symmetric_sets() const;
//       The sizes of the sets that `--symmetry` permutes.
//   bool prefers(const State&, Renaming) const;
//       Saves time by ruling renamings out. It may judge only the renamed state, and must leave one in.
//   std::optional<HistoryBounds> history_bounds() const;
//   void history(const State&, History&) const;
//       Appends what has committed. `--against` then takes any model of histories, and needs no mapping.

namespace lockstep {

struct SubjectOptions {
  Settings settings;
  std::string against;  ///< empty: only the subject's invariants are checked
  std::string fault;    ///< empty, or one of those that the subject's entry lists
};

/// A move that was taken. No two moves from one state may be equal.
struct Move {
  /// A short list of integers.
  class Numbers {
   public:
    Numbers() = default;
    Numbers(std::initializer_list<int> numbers) {
      for (const int number : numbers) push_back(number);
    }
    void push_back(int number) {
      if (size_ == items_.size()) throw std::length_error("a move has at most 15 indices and 15 values");
      items_[size_++] = number;
    }
    void pop_back() { items_[--size_] = 0; }
    [[nodiscard]] int operator[](std::size_t index) const { return items_[index]; }
    [[nodiscard]] std::size_t size() const { return size_; }
    friend bool operator==(const Numbers&, const Numbers&) = default;

   private:
    std::array<int, 15> items_{};
    std::uint32_t size_ = 0;
  };

  std::string_view action;  ///< must outlive the search, as a literal does
  Numbers indices;          ///< as given to `engine.move`
  Numbers values;  ///< from the enclosing `any` calls, outermost first; a subset has bit i for member i

  friend bool operator==(const Move&, const Move&) = default;
};

template <class State>
struct Transition {
  State before;
  Move move;
  State after;
};

template <class State>
using Run = std::vector<Transition<State>>;

/// Events as JSON objects, and how `check` is to read them.
struct Trace {
  std::vector<std::string> lines;
  std::string model;
  std::string mapping;
  GivenSettings settings;
};

/// New names for the members of one symmetric set.
struct Permutation {
  static constexpr int capacity = 16;
  std::array<std::int8_t, capacity> to{};    ///< a member's new index
  std::array<std::int8_t, capacity> from{};  ///< the member that takes this index
};

/// One permutation for each of `symmetric_sets()`.
using Renaming = std::span<const Permutation>;

/// What tells states apart: two states are one if, under some renamings, they add the same bytes.
class Identity {
 public:
  /// Each argument must fit a byte.
  template <class... Small>
  void add(Small... values) {
    if (size_ + sizeof...(values) > bytes_.size()) bytes_.resize(2 * (size_ + sizeof...(values)));
    Byte* at = bytes_.data() + size_;
    size_ += sizeof...(values);
    ((*at++ = static_cast<Byte>(values)), ...);
  }
  [[nodiscard]] std::span<const std::byte> bytes() const {
    return std::as_bytes(std::span(bytes_).first(size_));
  }
  void clear() { size_ = 0; }

 private:
  // Not a character type, so that the compiler need not reload everything after each store.
  enum class Byte : std::uint8_t {};
  std::vector<Byte> bytes_;
  std::size_t size_ = 0;
};

/// An operation of a committed transaction. Each transaction writes its own name.
struct HistoryOperation {
  static constexpr std::int8_t nobody = -1;
  std::int8_t txn = 0;
  std::int8_t key = 0;
  bool is_write = false;
  std::int8_t writer = nobody;  ///< whose value was read or written

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the 0 that an ordering is compared with for a pointer
  friend auto operator<=>(const HistoryOperation&, const HistoryOperation&) = default;
};

/// Ordered by transaction, and within one as it ran. Each transaction is a client of its own.
using History = std::vector<HistoryOperation>;

struct HistoryBounds {
  int txns = 0;
  int keys = 0;
  int max_ops = 0;  ///< of one transaction; 0 if there is no such bound
};

}  // namespace lockstep
