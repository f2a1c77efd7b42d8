#include "lockstep/ingest/text_file.hpp"

#include <array>

#include "file_stream.hpp"
#include "limits.hpp"

namespace lockstep::detail {

std::string read_text_file(const std::string& path) {
  constexpr std::size_t most_bytes = std::size_t{16} << 20;
  const ingest::Halt never;
  std::array<char, 4096> buffer{};
  std::string text;
  try {
    const auto stream = ingest::decoded(ingest::open_file(path, {}, never), buffer.size());
    while (const std::size_t size = stream->read(buffer)) {
      text.append(buffer.data(), size);
      if (text.size() > most_bytes) throw ingest::Malformed("the file is larger than 16 MiB");
    }
    if (stream->cut_short()) throw ingest::Malformed("the file is cut off");
  } catch (const ingest::Malformed& malformed) {
    throw ReadError(path + ": " + malformed.what());
  }
  return text;
}

}  // namespace lockstep::detail
