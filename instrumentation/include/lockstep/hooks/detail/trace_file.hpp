#pragma once

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <string>
#include <system_error>
#include <utility>

#include "lockstep/hooks/json.hpp"
#include "lockstep/hooks/sink.hpp"

namespace lockstep::hooks::detail {

/// A file of whole lines. After a failed write it takes nothing more, and ends with a gap.
class TraceFile {
 public:
  explicit TraceFile(const std::filesystem::path& path) : file_(std::fopen(path.string().c_str(), "wb")) {
    if (file_ == nullptr) throw Error("cannot open " + path.string() + ": " + system_cause());
    std::setvbuf(file_, nullptr, _IONBF, 0);
    std::error_code ignored;
    path_ = std::filesystem::absolute(path, ignored);
  }
  TraceFile(const TraceFile&) = delete;
  TraceFile& operator=(const TraceFile&) = delete;
  ~TraceFile() { close(); }

  void write(std::string_view lines) {
    if (file_ == nullptr || lines.empty()) return;
    if (std::fwrite(lines.data(), 1, lines.size(), file_) != lines.size()) fail(system_cause());
  }

  void close() {
    if (file_ != nullptr && std::fclose(std::exchange(file_, nullptr)) != 0) fail(system_cause());
  }

  void fail(const std::string& cause) {
    if (!failure_.empty()) return;
    if (file_ != nullptr) std::fclose(std::exchange(file_, nullptr));
    failure_ = "cannot write " + path_.string() + ": " + cause + "; the trace is incomplete";
    end_with_gap("a write failed: " + cause);
    complain(failure_);
  }

  void throw_if_failed() const {
    if (!failure_.empty()) throw Error(failure_);
  }

 private:
  static std::string system_cause() { return std::generic_category().message(errno); }

  /// The start of the line that holds the byte at `offset`.
  static std::streamoff line_start(std::istream& file, std::streamoff offset) {
    while (offset > 0) {
      const std::streamoff size = std::min<std::streamoff>(offset, 4096);
      std::string block(static_cast<std::size_t>(size), '\0');
      offset -= size;
      file.seekg(offset).read(block.data(), size);
      const std::size_t newline = block.rfind('\n');
      if (newline != std::string::npos) return offset + static_cast<std::streamoff>(newline) + 1;
    }
    return 0;
  }

  /// A full disk has no room for one more line, so the gap is written over the last ones.
  void end_with_gap(const std::string& cause) const {
    std::error_code error;
    const auto size = static_cast<std::streamoff>(std::filesystem::file_size(path_, error));
    if (error) return;  // a pipe or a device
    std::string line;
    append_json(line, gap(cause));
    line += '\n';
    const auto length = static_cast<std::streamoff>(line.size());
    std::fstream file(path_, std::ios::in | std::ios::out | std::ios::binary);
    const std::streamoff start = line_start(file, size - length);
    file.seekp(start).write(line.data(), length);
    file.close();
    // Where even that fails, a hole needs no room, and reads as a byte that no trace may hold.
    std::filesystem::resize_file(path_, static_cast<std::uintmax_t>(file ? start + length : size + 1), error);
  }

  std::FILE* file_;
  std::filesystem::path path_;
  std::string failure_;
};

}  // namespace lockstep::hooks::detail
