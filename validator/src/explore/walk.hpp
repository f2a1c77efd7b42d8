#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "explore/fingerprint.hpp"

namespace lockstep::exploring {

using OwnedState = std::vector<std::byte>;

/// Calls `visit(move, next, mapped_guard)` for each enabled move, always in the same order.
template <class Visit>
void each_move(const System& system, StateBytes state, const Visit& visit) {
  struct Sink final : detail::MoveSink {
    explicit Sink(const Visit& call) : visit(call) {}
    void take(const Move& move, StateBytes next, const detail::Requirements& mapped_guard) override {
      visit(move, next, mapped_guard);
    }
    const Visit& visit;
  } sink(visit);
  system.expand(state, sink);
}

/// A run, as little as it takes to repeat it.
struct Path {
  std::size_t initial_state = 0;
  std::vector<Move> moves;
};

struct Successor {
  Move move;
  OwnedState state;
  std::string_view refused;  ///< the clause of the mapped step that fails, if one does
};

/// The first enabled move for which `wanted(move, ordinal)` holds.
template <class Wanted>
std::optional<Successor> find_successor(const System& system, StateBytes state, const Wanted& wanted) {
  std::optional<Successor> found;
  std::size_t ordinal = 0;
  each_move(system, state, [&](const Move& move, StateBytes next, const detail::Requirements& mapped_guard) {
    if (!found && wanted(move, ordinal++)) found = {move, {next.begin(), next.end()}, mapped_guard.failed};
  });
  return found;
}

}  // namespace lockstep::exploring
