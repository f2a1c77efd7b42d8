#pragma once

#include <optional>
#include <string>

#include "lockstep/kvs/level.hpp"
#include "lockstep/model/violation.hpp"
#include "lockstep/subject.hpp"

namespace lockstep::subjects {

/// The level that `--against` names, for a subject that maps to no other kind of model.
inline std::optional<kvs::Level> target_level(const SubjectOptions& options) {
  const std::optional<kvs::Level> level = kvs::level_of_model(options.against);
  if (!level && !options.against.empty()) {
    throw BadInput("this subject has no mapping to " + options.against +
                   "; give --against a kvs: level, such as kvs:tccv");
  }
  return level;
}

inline int bound(const SubjectOptions& options, std::string_view name) {
  return static_cast<int>(options.settings.integer(name));
}

}  // namespace lockstep::subjects
