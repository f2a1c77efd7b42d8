#pragma once

#include <cstddef>
#include <initializer_list>
#include <new>
#include <optional>
#include <string_view>
#include <vector>

#include "lockstep/hooks/detail/label.hpp"
#include "lockstep/hooks/value.hpp"

namespace lockstep::hooks {

/// The fields of one line of a trace. It does not own what they show, so build it in the statement that
/// records it.
class Event {
 public:
  /// No fields at all, for a format whose events are not named by `event`.
  Event() {}
  explicit Event(std::string_view name) { with("event", name); }
  explicit Event(const detail::Label& name) { with(name); }
  Event(const Event& other) {
    for (const Field& field : other.fields()) add(field.name, field.value, other.label(size_));
  }
  Event& operator=(const Event&) = delete;

  [[gnu::always_inline]] Event& with(std::string_view name, const Value& value) {
    return add(name, value, nullptr);
  }

  /// What the implementation holds after this event, for comparison with the model.
  Event& state(std::initializer_list<Field> fields) { return with(detail::labels::state, object(fields)); }

  [[nodiscard]] Span<Field> fields() const {
    return {size_ <= inline_fields ? inline_ : spilled_.data(), size_};
  }

  // For the typed hooks, whose fields' names are formatted ahead of time.
  [[gnu::always_inline]] Event& with(const detail::Label& label, const Value& value) {
    return add(label.name, value, &label);
  }
  [[gnu::always_inline]] Event& with(const detail::Label& label) {
    return add(label.name, label.word, &label);
  }
  [[nodiscard]] const detail::Label* label(std::size_t field) const {
    return field < inline_fields ? labels_[field] : nullptr;
  }

 private:
  static constexpr std::size_t inline_fields = 10;

  [[gnu::always_inline]] Event& add(std::string_view name, const Value& value, const detail::Label* label) {
    const std::size_t index = size_;
    if (index < inline_fields) {
      new (&inline_[index]) Field{name, value};
      labels_[index] = label;
    } else {
      spill(name, value);
    }
    size_ = index + 1;
    return *this;
  }

  [[gnu::noinline]] void spill(std::string_view name, Value value) {
    if (spilled_.empty()) spilled_.assign(inline_, inline_ + inline_fields);
    spilled_.push_back({name, value});
  }

  std::size_t size_ = 0;
  std::vector<Field> spilled_;
  const detail::Label* labels_[inline_fields];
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
