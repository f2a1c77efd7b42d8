#pragma once

#include <cstdint>
#include <memory>
#include <span>

namespace lockstep::ingest {

class ByteStream {
 public:
  virtual ~ByteStream() = default;
  /// Waits for at least one byte, but not to fill the buffer. Returns 0 at the end. Throws Malformed.
  virtual std::size_t read(std::span<char> buffer) = 0;
  /// After the end: whether it came in the middle of a compressed stream or of a character.
  [[nodiscard]] virtual bool cut_short() const { return false; }
};

/// The stream as UTF-8, whatever compression and encoding its first bytes show. It waits for those bytes.
std::unique_ptr<ByteStream> decoded(std::unique_ptr<ByteStream> raw, std::size_t buffer_size);

std::unique_ptr<ByteStream> gunzipped(std::unique_ptr<ByteStream> raw, std::size_t buffer_size);
std::unique_ptr<ByteStream> unzstded(std::unique_ptr<ByteStream> raw, std::size_t buffer_size);

}  // namespace lockstep::ingest
