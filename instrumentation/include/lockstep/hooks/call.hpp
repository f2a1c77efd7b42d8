#pragma once

#include <atomic>
#include <cstdint>
#include <optional>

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
    if (!pending_) return;
    Event event;
    for (const Field& field : *pending_) event.with(field.name, field.value);
    recorder_.record_call(event, called_.load(), std::nullopt, site_);
  }

  /// Whether the recorder was active when this was made.
  [[nodiscard]] bool wanted() const { return wanted_; }

  /// Keeps a copy of the event, for the case that the call never ends.
  void begin(const Event& event) {
    pending_ = arena_.keep_fields(event.fields());
    called_.exchange(now());
  }

  /// Call it once, after `begin`.
  void end(const Event& event) {
    const std::uint64_t called = called_.exchange(0);
    const std::uint64_t returned = now();
    pending_.reset();
    recorder_.record_call(event, called, returned, site_);
  }

 private:
  Recorder& recorder_;
  const Site site_;
  const bool wanted_;
  // Exchanging it is a fence: the engine's reads and writes stay between the two readings of the clock.
  std::atomic<std::uint64_t> called_{0};
  std::optional<Span<Field>> pending_;
  detail::Arena arena_;
};

}  // namespace lockstep::hooks
