#pragma once

#include <compare>
#include <cstdint>
#include <optional>

#include "lockstep/ingest/json.hpp"

namespace lockstep::ingest {

/// What events are merged by: a number, a two-part timestamp or a time. The default comes before them all.
struct MergeKey {
  __extension__ using Whole = __int128;

  Whole whole = -(Whole{1} << 126);
  std::uint64_t part = 0;  ///< a timestamp's second part, or a fraction in units of 1e-18
  bool is_time = false;

  friend bool operator<(const MergeKey& a, const MergeKey& b) {
    return a.whole != b.whole ? a.whole < b.whole : a.part < b.part;
  }
};

std::optional<MergeKey> merge_key(const Json& json);

}  // namespace lockstep::ingest
