#pragma once

#include <cstdint>
#include <string>

#include "lockstep/ingest/source.hpp"
#include "lockstep/model/schema.hpp"

namespace lockstep::detail {

struct Draft {
  std::string toml;
  std::uint64_t events = 0;
  std::size_t rules = 0;
  std::size_t blanks = 0;  ///< places that the user must fill in
};

/// A mapping from the events that the source has to the model, for the user to finish.
/// `name_pointer` says where an event's name is; if it is empty, that is guessed too.
Draft draft_mapping(EventSource& source, const std::string& model_name, const Schema& model,
                    std::string name_pointer);

}  // namespace lockstep::detail
