#pragma once

#include <string_view>

#include "lockstep/mapping/mapping.hpp"

namespace lockstep::mappings {

MappingEntry chronos_mapping();
MappingEntry jepsen_mapping();

std::string_view other_operation_named(std::string_view word);

/// `r`, `w` or `append`, from those or `read`, `write` and `a`, in any letter case. Throws BadInput.
inline std::string_view operation_named(std::string_view word) {
  if (word.size() != 1 || (word[0] != 'r' && word[0] != 'w')) return other_operation_named(word);
  return {word[0] == 'r' ? "r" : "w", 1};
}

/// Throws BadInput unless the model takes a whole transaction as one step.
void require_history_model(std::string_view mapping, const Schema& model);

}  // namespace lockstep::mappings
