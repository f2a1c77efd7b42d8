#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "lockstep/model/timestamp.hpp"

namespace lockstep::storage {

enum class Status : std::uint8_t { ok, not_found, rollback, prepare_conflict };
constexpr std::array<std::string_view, 4> words(Status) {
  return {"ok", "not_found", "rollback", "prepare_conflict"};
}

enum class IgnorePrepare : std::uint8_t { no, yes, force };
constexpr std::array<std::string_view, 3> words(IgnorePrepare) { return {"false", "true", "force"}; }

/// Each lifts one rule of the published model.
struct Lifts {
  bool any_commit_order = false;
  bool repeat_marks = false;
  bool any_rollback = false;
};

// A mark is a timestamp that may be unset, and then lies below every timestamp:
// an optional in replay, and -1 in a bounded store.
inline bool is_set(const std::optional<Timestamp>& mark) { return mark.has_value(); }
template <class Int>
constexpr auto is_set(const Int& mark) {
  return mark >= 0;
}

}  // namespace lockstep::storage
