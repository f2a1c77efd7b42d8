#pragma once

#include <map>
#include <optional>
#include <utility>

#include "lockstep/ingest/document.hpp"
#include "lockstep/mapping/mapping.hpp"

namespace lockstep {

/// Holds steps back, for a mapping whose model takes them in another order than they were logged.
/// They come out by key, and those of one key in the order in which they were held.
template <class Key = Timestamp>
class HeldSteps {
 public:
  /// Keeps a copy. Throws Undecided if a step with a greater key has already been released.
  void hold(Key key, const Step& step) {
    if (released_ && key < *released_) {
      throw Undecided(
          "this step belongs before one that the mapping has already released; it must hold them longer",
          step.origin);
    }
    held_.emplace_hint(held_.end(), std::move(key), Held{Document(step.json), step.origin, step.rule_line});
  }

  /// Releases the steps whose key is at most `last`.
  void release_through(const Key& last, StepSink& steps) {
    while (!held_.empty() && !(last < held_.begin()->first)) release_first(steps);
  }
  void release_all(StepSink& steps) {
    while (!held_.empty()) release_first(steps);
  }

  [[nodiscard]] bool empty() const { return held_.empty(); }

 private:
  struct Held {
    Document step;
    Origin origin;
    std::uint32_t rule_line = 0;
  };

  void release_first(StepSink& steps) {
    const auto first = held_.extract(held_.begin());
    released_ = first.key();
    steps.take({first.mapped().step.json(), first.mapped().origin, first.mapped().rule_line});
  }

  std::multimap<Key, Held> held_;
  std::optional<Key> released_;
};

}  // namespace lockstep
