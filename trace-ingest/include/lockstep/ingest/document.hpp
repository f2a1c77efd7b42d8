#pragma once

#include <memory>
#include <string_view>

#include "lockstep/ingest/json.hpp"

namespace lockstep {

/// A value that owns its bytes, for what must outlive its event. Moving it keeps views of it valid.
class Document {
 public:
  Document() = default;
  /// A deep copy.
  explicit Document(const Json& json);
  /// Parses one JSON value. Throws ReadError with the cause.
  static Document parse(std::string_view text);

  [[nodiscard]] const Json& json() const { return root_; }

 private:
  std::shared_ptr<const void> storage_;
  Json root_;
};

}  // namespace lockstep
