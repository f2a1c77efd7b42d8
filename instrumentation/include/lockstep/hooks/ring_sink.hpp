#pragma once

#include <cstdint>
#include <filesystem>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "lockstep/hooks/detail/trace_file.hpp"
#include "lockstep/hooks/json.hpp"
#include "lockstep/hooks/sink.hpp"

namespace lockstep::hooks {

/// Keeps the last events in memory. Once it has dropped any, its trace starts with a gap.
class RingSink final : public Sink {
 public:
  /// Given a path, it saves there whenever it is flushed or closed.
  explicit RingSink(std::size_t capacity, std::filesystem::path path = {})
      : path_(std::move(path)), lines_(capacity) {
    if (capacity == 0) throw Error("a ring needs room for at least one event");
  }

  void take(const Event& event, Site /*site*/) override {
    const std::lock_guard lock(mutex_);
    std::string& line = lines_[taken_++ % lines_.size()];
    line.clear();
    append_json(line, event);
  }

  void flush() override {
    if (!path_.empty()) save(path_);
  }

  /// What it holds, as JSON Lines. Any thread may ask, at any time.
  [[nodiscard]] std::string text() const {
    const std::lock_guard lock(mutex_);
    const std::uint64_t dropped = taken_ > lines_.size() ? taken_ - lines_.size() : 0;
    std::string text;
    if (dropped > 0) {
      append_json(text,
                  gap("a ring keeps only the last " + std::to_string(lines_.size()) + " events", dropped));
      text += '\n';
    }
    for (std::uint64_t index = dropped; index < taken_; ++index)
      text.append(lines_[index % lines_.size()]) += '\n';
    return text;
  }

  /// Writes `text` to a file. Throws Error.
  void save(const std::filesystem::path& path) const {
    std::optional<detail::TraceFile> file;
    try {
      file.emplace(path);
    } catch (const Error& error) {
      detail::complain(error.what());
      throw;
    }
    file->write(text());
    file->close();
    file->throw_if_failed();
  }

 private:
  const std::filesystem::path path_;
  mutable std::mutex mutex_;
  std::vector<std::string> lines_;
  std::uint64_t taken_ = 0;
};

}  // namespace lockstep::hooks
