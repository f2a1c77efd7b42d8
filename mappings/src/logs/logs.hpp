#pragma once

#include <string_view>

#include "lockstep/mapping/mapping.hpp"

namespace lockstep::mappings {

MappingEntry chronos_mapping();
MappingEntry jepsen_mapping();

/// `r`, `w` or `append`, from those or `read`, `write` and `a`, in any letter case. Throws BadInput.
std::string_view operation_named(std::string_view word);

/// Throws BadInput unless the model takes a whole transaction as one step.
void require_history_model(std::string_view mapping, const Schema& model);

}  // namespace lockstep::mappings
