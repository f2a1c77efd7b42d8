#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "trace-ingest/src/file_reader.hpp"

namespace lockstep::testing {

/// All that a reader makes of some bytes.
struct Reading {
  std::vector<std::string> events;  ///< `line json`
  std::string error;
  std::uint64_t cut_off = 0;
  std::uint64_t skipped = 0;

  /// With the error's place but not its words, which quote as much of the text as had arrived.
  [[nodiscard]] std::string outline() const {
    std::string text;
    for (const std::string& event : events) text += event + '\n';
    if (!error.empty()) return text + "error at " + error.substr(0, error.find(' '));
    return text + "cut off at " + std::to_string(cut_off) + ", skipped " + std::to_string(skipped);
  }
};

struct How {
  std::size_t bytes_a_read = 4096;
  bool guess_lines = true;
  bool skip_text_lines = false;
};

class MemoryFile final : public ingest::FileStream {
 public:
  MemoryFile(std::string_view bytes, std::size_t most) : bytes_(bytes), most_(most) {}
  std::size_t read(std::span<char> buffer) override {
    const std::size_t size = bytes_.copy(buffer.data(), std::min(most_, buffer.size()));
    bytes_.remove_prefix(size);
    return size;
  }

 private:
  std::string_view bytes_;
  std::size_t most_;
};

inline Reading read_bytes(std::string_view bytes, How how = {}) {
  const ingest::Halt never;
  ingest::FileReader reader(std::make_unique<MemoryFile>(bytes, how.bytes_a_read),
                            {"t", 0, how.skip_text_lines, 4096, how.guess_lines},
                            std::make_shared<ingest::JsonParser>(), never);
  Reading reading;
  try {
    ingest::Batch batch;
    for (reader.fill(batch); !batch.events.empty(); reader.fill(batch)) {
      for (const Event& event : batch.events) {
        reading.events.push_back(std::to_string(event.line) + ' ' + to_string(event.json));
      }
    }
  } catch (const ReadError& error) {
    reading.error = error.what();
  }
  const ReadStatus status = reader.status();
  reading.cut_off = status.cut_off ? status.cut_off->line : 0;
  reading.skipped = status.skipped_lines;
  return reading;
}

}  // namespace lockstep::testing
