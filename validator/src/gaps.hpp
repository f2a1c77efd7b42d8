#pragma once

#include <map>
#include <optional>
#include <string>

#include "lockstep/mapping/decode.hpp"

namespace lockstep {

/// Reads the marks by which the hooks show that events were lost.
class GapDetector {
 public:
  /// What shows that events are missing before this one, if anything does.
  std::optional<std::string> evidence_in(const Json& event) {
    const auto members = event.members();
    if (members.empty() || !members.front().name.starts_with("lockstep_")) return std::nullopt;
    const auto& [name, mark] = members.front();
    if (name == "lockstep_gap") return describe(event);
    if (name != "lockstep_seq") return std::nullopt;
    if (!mark.is_array() || mark.items().size() != 2)
      detail::refuse_field(mark, name, "a stream and a number");
    const std::uint64_t due = next_in_stream_[decode_unsigned(mark.items()[0], name)]++;
    const std::uint64_t found = decode_unsigned(mark.items()[1], name);
    if (found == due) return std::nullopt;
    return "expected event number " + std::to_string(due) + ", found " + std::to_string(found);
  }

 private:
  std::map<std::uint64_t, std::uint64_t> next_in_stream_;
};

}  // namespace lockstep
