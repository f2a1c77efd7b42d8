#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <utility>

#include "lockstep/hooks/containers.hpp"
#include "lockstep/hooks/recorder.hpp"

namespace lockstep::hooks {

/// A call into an engine that has no lock under which a hook could stand. Its event is recorded with the
/// times `call` and `return`. If its scope is left before it has ended, as by an exception, it is recorded as
/// a call that never returned, which may or may not have taken effect. See LOCKSTEP_CALL and LOCKSTEP_RETURN.
class Call {
 public:
  explicit Call(Recorder& recorder, Site site = {})
      : recorder_(recorder), site_(site), wanted_(recorder.active()) {}
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  ~Call() {
    if (pending_) recorder_.record_call(std::move(unanswered_), called_.load(), std::nullopt, site_);
  }

  /// Whether the recorder was active when this was made.
  [[nodiscard]] bool wanted() const { return wanted_; }

  /// Keeps a copy of the event, for the case that the call never ends.
  void begin(const Event& event) {
    std::size_t index = 0;
    for (const Field& field : event.fields()) {
      const detail::Label* const label = event.label(index++);
      if (label == nullptr) {
        unanswered_.with(arena_.keep_bytes(field.name), arena_.keep(field.value));
      } else if (label->word.empty()) {
        unanswered_.with(*label, arena_.keep(field.value));
      } else {
        unanswered_.with(*label);
      }
    }
    pending_ = true;
    called_.exchange(now());
  }

  /// Call it once, after `begin`.
  void end(Event event) {
    const std::uint64_t called = called_.exchange(0);
    const std::uint64_t returned = now();
    pending_ = false;
    recorder_.record_call(std::move(event), called, returned, site_);
  }

 private:
  Recorder& recorder_;
  const Site site_;
  const bool wanted_;
  // Exchanging it is a fence: the engine's reads and writes stay between the two readings of the clock.
  std::atomic<std::uint64_t> called_{0};
  bool pending_ = false;
  Event unanswered_;
  detail::Arena arena_;
};

}  // namespace lockstep::hooks
