#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "batch.hpp"
#include "splitter.hpp"

namespace lockstep::ingest {

/// Parses many events in one call of simdjson.
class JsonParser {
 public:
  JsonParser();
  ~JsonParser();
  JsonParser(const JsonParser&) = delete;
  JsonParser& operator=(const JsonParser&) = delete;

  /// Appends an event for each piece of the text. Unless every piece is exactly one JSON value within the
  /// limits, it appends none and returns false.
  bool parse(std::string_view text, std::span<const Piece> pieces, Batch& batch, std::uint32_t file = 0);

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace lockstep::ingest
