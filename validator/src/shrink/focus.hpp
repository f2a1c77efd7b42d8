#pragma once

#include <set>

#include "shrink/recording.hpp"

namespace lockstep::shrinking {

using EventSet = std::set<std::size_t>;

/// The failing event and the events that its explanation rests on.
EventSet essential_events(const Violation& violation);

/// The last write before the failing event of the value that the engine gave there, if the explanation
/// does not cite one: the store may have forgotten it, but without it the bug would be another.
std::optional<std::size_t> uncited_source(const Recording& recording, const Violation& violation);

/// The events, with the rest of their transactions and the calls that led up to them.
EventSet with_their_transactions(const Recording& recording, const EventSet& events);

}  // namespace lockstep::shrinking
