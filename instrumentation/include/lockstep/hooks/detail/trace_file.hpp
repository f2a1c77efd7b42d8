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
    if (!open_ended_ || lines.empty()) return put(lines);
    // One write, so that the file is never seen to end with a whole line.
    pending_.assign(std::exchange(owes_line_end_, true) ? line_end : "");
    put(pending_.append(lines.substr(0, lines.size() - line_end.size())));
  }

  /// From now on the end of the last line waits for the next write, so after a crash the file reads as cut
  /// off.
  void keep_open_ended() { open_ended_ = true; }

  void end_last_line() {
    if (std::exchange(owes_line_end_, false)) put(line_end);
  }

  void close() {
    end_last_line();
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
  static constexpr std::string_view line_end = "}\n";

  void put(std::string_view bytes) {
    if (file_ == nullptr || bytes.empty()) return;
    if (std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail(system_cause());
  }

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
  bool open_ended_ = false;
  bool owes_line_end_ = false;
  std::string pending_;
};

}  // namespace lockstep::hooks::detail
