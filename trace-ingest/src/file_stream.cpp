#include "file_stream.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <deque>
#include <system_error>
#include <utility>

#include "limits.hpp"

namespace lockstep::ingest {
namespace {

constexpr int wait_milliseconds = 20;

std::string last_error() { return std::generic_category().message(errno); }

class OpenFile {
 public:
  // Without O_NONBLOCK, opening a named pipe would wait for its writer, and could not be interrupted.
  explicit OpenFile(const std::string& path)
      : descriptor_(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                : ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
    if (is_open()) ::fstat(descriptor_, &opened_as_);
  }
  OpenFile(OpenFile&& other) noexcept
      : descriptor_(std::exchange(other.descriptor_, -1)), opened_as_(other.opened_as_) {}
  OpenFile& operator=(OpenFile&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    std::swap(opened_as_, other.opened_as_);
    return *this;
  }
  ~OpenFile() { close(); }

  void close() {
    if (is_open()) ::close(std::exchange(descriptor_, -1));
  }
  [[nodiscard]] bool is_open() const { return descriptor_ >= 0; }
  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] const struct stat& opened_as() const { return opened_as_; }
  [[nodiscard]] bool is(const struct stat& other) const {
    return opened_as_.st_dev == other.st_dev && opened_as_.st_ino == other.st_ino;
  }
  [[nodiscard]] std::size_t read_at(std::span<char> buffer, std::uint64_t offset) const {
    for (;;) {
      const ssize_t size = ::pread(descriptor_, buffer.data(), buffer.size(), static_cast<off_t>(offset));
      if (size >= 0) return static_cast<std::size_t>(size);
      if (errno != EINTR) throw Malformed("cannot read: " + last_error());
    }
  }

 private:
  int descriptor_;
  struct stat opened_as_ {};
};

class PipeStream final : public FileStream {
 public:
  PipeStream(OpenFile file, const Halt& halt) : file_(std::move(file)), halt_(halt) {
#ifdef F_SETPIPE_SZ
    // A larger pipe means fewer switches between the writer and us. It does no harm if this fails.
    ::fcntl(file_.descriptor(), F_SETPIPE_SZ, 256 * 1024);
#endif
  }

  std::size_t read(std::span<char> buffer) override {
    while (!halt_.requested()) {
      pollfd wanted{file_.descriptor(), POLLIN, 0};
      if (::poll(&wanted, 1, wait_milliseconds) <= 0) continue;
      const ssize_t size = ::read(file_.descriptor(), buffer.data(), buffer.size());
      if (size < 0 && (errno == EINTR || errno == EAGAIN)) continue;
      if (size < 0) throw Malformed("cannot read: " + last_error());
      bytes_read += static_cast<std::size_t>(size);
      return static_cast<std::size_t>(size);
    }
    return 0;
  }

 private:
  OpenFile file_;
  const Halt& halt_;
};

class RegularStream final : public FileStream {
 public:
  RegularStream(std::string path, OpenFile file, bool keep_open)
      : path_(std::move(path)), file_(std::move(file)), keep_open_(keep_open) {
    bytes_in_all = static_cast<std::uint64_t>(file_.opened_as().st_size);
    if (!keep_open_) file_.close();
  }

  std::size_t read(std::span<char> buffer) override {
    const std::size_t size =
        keep_open_ ? file_.read_at(buffer, bytes_read) : reopen().read_at(buffer, bytes_read);
    bytes_read += size;
    return size;
  }

 private:
  [[nodiscard]] OpenFile reopen() const {
    OpenFile again(path_);
    if (!again.is_open()) throw Malformed("cannot open the file again: " + last_error());
    if (!file_.is(again.opened_as())) throw Malformed("the file was replaced while it was being read");
    return again;
  }

  std::string path_;
  OpenFile file_;
  bool keep_open_;
};

/// A file that is still being written, and those that take its name after it.
class FollowedStream final : public FileStream {
 public:
  FollowedStream(std::string path, OpenFile file, const Halt& halt) : path_(std::move(path)), halt_(halt) {
    files_.push_back(std::move(file));
  }

  std::size_t read(std::span<char> buffer) override {
    while (!halt_.requested()) {
      notice_successor();
      // Asked before the read, because the writer adds to the old file until it has begun a new one.
      const bool superseded = writer_has_moved_on();
      const std::size_t size = files_.front().read_at(buffer, offset_);
      if (was_emptied()) {
        start_over();
      } else if (size > 0) {
        advance(buffer.first(size));
        return size;
      } else if (superseded) {
        files_.pop_front();
        start_over();
      } else {
        ::poll(nullptr, 0, wait_milliseconds);
      }
    }
    return 0;
  }

 private:
  void notice_successor() {
    struct stat named {};
    if (path_ == "-" || ::stat(path_.c_str(), &named) != 0 || is_known(named)) return;
    OpenFile successor(path_);
    if (successor.is_open() && !is_known(successor.opened_as())) files_.push_back(std::move(successor));
  }

  [[nodiscard]] bool is_known(const struct stat& file) const {
    return std::ranges::any_of(files_, [&](const OpenFile& known) { return known.is(file); });
  }

  [[nodiscard]] bool writer_has_moved_on() const {
    return std::any_of(files_.begin() + 1, files_.end(), [](const OpenFile& file) {
      struct stat now {};
      return ::fstat(file.descriptor(), &now) == 0 && now.st_size > 0;
    });
  }

  // The size cannot tell, because the file may have grown past its old length since it was emptied.
  [[nodiscard]] bool was_emptied() const {
    std::string now(last_bytes_.size(), '\0');
    return files_.front().read_at(now, offset_ - now.size()) != now.size() || now != last_bytes_;
  }

  void advance(std::span<const char> bytes) {
    constexpr std::size_t remembered = 1024;
    offset_ += bytes.size();
    bytes_read += bytes.size();
    const std::span<const char> last = bytes.last(std::min(bytes.size(), remembered));
    last_bytes_.append(last.data(), last.size());
    if (last_bytes_.size() > remembered) last_bytes_.erase(0, last_bytes_.size() - remembered);
  }

  void start_over() {
    offset_ = 0;
    last_bytes_.clear();
    ++rotations;
  }

  std::string path_;
  const Halt& halt_;
  std::deque<OpenFile> files_;
  std::uint64_t offset_ = 0;
  std::string last_bytes_;
};

}  // namespace

std::unique_ptr<FileStream> open_file(const std::string& path, FileAccess access, const Halt& halt) {
  OpenFile file(path);
  if (!file.is_open()) throw ReadError(path + ": cannot open: " + last_error());
  const mode_t mode = file.opened_as().st_mode;
  if (S_ISDIR(mode)) throw ReadError(path + ": this is a folder, not a trace");
  const bool from_start = path != "-" || ::lseek(file.descriptor(), 0, SEEK_CUR) == 0;
  if (!S_ISREG(mode) || !from_start) return std::make_unique<PipeStream>(std::move(file), halt);
  if (access.follow) return std::make_unique<FollowedStream>(path, std::move(file), halt);
  return std::make_unique<RegularStream>(path, std::move(file), access.keep_open || path == "-");
}

}  // namespace lockstep::ingest
