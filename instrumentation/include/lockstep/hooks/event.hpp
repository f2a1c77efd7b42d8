#pragma once

#include <cstddef>
#include <initializer_list>
#include <new>
#include <optional>
#include <string_view>
#include <vector>

#include "lockstep/hooks/value.hpp"

namespace lockstep::hooks {

/// The fields of one line of a trace. It does not own what they show, so build it in the statement that
/// records it.
class Event {
 public:
  /// No fields at all, for a format whose events are not named by `event`.
  Event() {}
  explicit Event(std::string_view name) { with("event", name); }
  Event(const Event& other) {
    for (const Field& field : other.fields()) with(field.name, field.value);
  }
  Event& operator=(const Event&) = delete;

  Event& with(std::string_view name, const Value& value) {
    if (size_ < inline_fields) {
      new (&inline_[size_]) Field{name, value};
    } else {
      spill({name, value});
    }
    ++size_;
    return *this;
  }

  /// What the implementation holds after this event, for comparison with the model.
  Event& state(std::initializer_list<Field> fields) { return with("state", object(fields)); }

  [[nodiscard]] Span<Field> fields() const {
    return {size_ <= inline_fields ? inline_ : spilled_.data(), size_};
  }

 private:
  static constexpr std::size_t inline_fields = 10;

  [[gnu::noinline]] void spill(const Field& field) {
    if (spilled_.empty()) spilled_.assign(inline_, inline_ + inline_fields);
    spilled_.push_back(field);
  }

  std::size_t size_ = 0;
  std::vector<Field> spilled_;
  union {  // so that unused fields are not initialised
    Field inline_[inline_fields];
  };
};

/// Says that events were lost here. A check ends at this event, and cannot pass.
inline Event gap(std::string_view cause, std::optional<std::uint64_t> count = std::nullopt) {
  Event event;
  event.with("lockstep_gap", count).with("cause", cause);
  return event;
}

}  // namespace lockstep::hooks
