#pragma once

#include <compare>
#include <cstdint>
#include <string>

#include "lockstep/model/value.hpp"

namespace lockstep {

/// Two unsigned integers, compared left to right. A plain timestamp has a `low` of 0.
struct Timestamp {
  constexpr Timestamp() = default;
  constexpr Timestamp(std::uint64_t first, std::uint64_t second = 0) : high(first), low(second) {}

  friend constexpr auto operator<=>(const Timestamp&, const Timestamp&) = default;
  friend constexpr std::size_t hash_value(const Timestamp& ts) {
    return ts.high ^ (ts.low * 0x9e3779b97f4a7c15U);
  }

  std::uint64_t high = 0;
  std::uint64_t low = 0;
};

inline Value to_value(const Timestamp& ts) {
  return ts.low == 0 ? Value::integer(ts.high)
                     : Value::list({Value::integer(ts.high), Value::integer(ts.low)});
}
inline std::string describe(const Timestamp& ts) { return to_string(to_value(ts)); }

}  // namespace lockstep
