#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lockstep/mapping/mapping.hpp"

namespace lockstep::detail {

/// Whether a second reading gives the same trace: the paths are plain files, and are not followed, since a
/// followed file may have been rotated.
bool can_reread(const std::vector<std::string>& paths, const ReadOptions& options);

struct RecalledEvent {
  std::string event;
  std::uint32_t rule_line = 0;  ///< of the last step that came of it
};

/// The event at `origin`, for a violation that was found after the event had passed. It reads the trace again
/// through `fresh`, a mapping that has seen nothing yet, so a check keeps no events for this.
/// Empty if the trace cannot be read twice, as from a pipe, or if several events share the line.
std::optional<RecalledEvent> recall_event(const std::vector<std::string>& paths, ReadOptions options,
                                          Mapping& fresh, Origin origin);

}  // namespace lockstep::detail
