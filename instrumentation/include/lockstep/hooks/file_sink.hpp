#pragma once

#include <filesystem>

#include "lockstep/hooks/detail/buffered_file.hpp"
#include "lockstep/hooks/sink.hpp"

namespace lockstep::hooks {

/// When a FileSink hands an event to the operating system, after which it survives a crash of the process.
enum class Writing {
  background,  ///< on a thread of its own, every 10 ms or sooner; hooks wait if the disk cannot keep up
  immediate,   ///< before the hook returns
};

/// Writes JSON Lines to a file, which it replaces. The constructor throws Error.
class FileSink final : public Sink {
 public:
  explicit FileSink(const std::filesystem::path& path, Writing writing = Writing::background)
      : file_(path, writing == Writing::background) {}

  void take(const Event& event, Site /*site*/) override { file_.append(event); }
  void flush() override { file_.flush(); }
  void close() override { file_.close(); }

 private:
  detail::BufferedFile file_;
};

}  // namespace lockstep::hooks
