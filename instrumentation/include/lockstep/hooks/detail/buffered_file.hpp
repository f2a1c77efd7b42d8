#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <filesystem>
#include <memory>
#include <mutex>
#include <new>
#include <thread>

#include "lockstep/hooks/detail/trace_file.hpp"
#include "lockstep/hooks/json.hpp"

namespace lockstep::hooks::detail {

inline void prefetch_to_write([[maybe_unused]] const char* address) {
#if defined(__GNUC__) && defined(__x86_64__)
  asm("prefetchw %0" : : "m"(*address));  // which the builtin does not emit for a portable target
#elif defined(__GNUC__)
  __builtin_prefetch(address, 1);
#endif
}

/// Formats events straight into the buffers that go to a file. Make one call at a time.
class BufferedFile {
 public:
  BufferedFile(const std::filesystem::path& path, bool in_background) : file_(path) {
    for (Buffer& buffer : buffers_) buffer.allocate(buffer_size);
    if (in_background) writer_ = std::thread([this] { write_until_stopped(); });
  }
  BufferedFile(const BufferedFile&) = delete;
  BufferedFile& operator=(const BufferedFile&) = delete;
  ~BufferedFile() { stop_writer(); }

  /// Returns the event's line, which is valid until the next call, and empty if there was no memory for it.
  std::string_view append(const Event& event) {
    if (!started_) start_with(event);
    std::string_view line = current_->append(event);
    if (line.empty()) line = append_to_next_buffer(event);
    if (!writer_.joinable()) drain();
    return line;
  }

  void flush() {
    drain();
    file_.end_last_line();
    file_.throw_if_failed();
  }

  void close() {
    stop_writer();
    file_.close();
    file_.throw_if_failed();
  }

 private:
  static constexpr std::size_t buffer_size = std::size_t{256} << 10;
  static constexpr std::size_t buffer_count = 4;
  /// The writer's core was the last to touch a buffer, and the next hook's lock would wait for its cache
  /// lines.
  static constexpr std::size_t prefetch_distance = 1024;
  // Waking the writer costs a hook microseconds, so while events come it looks for them often by itself.
  static constexpr std::chrono::milliseconds busy_period{1};
  static constexpr std::chrono::milliseconds idle_period{10};

  /// The hooks append to one buffer at a time. The writer may meanwhile write out what is filled of it.
  struct alignas(64) Buffer {
    std::unique_ptr<char[]> bytes;
    std::size_t capacity = 0;
    std::atomic<std::size_t> filled{0};
    std::size_t written = 0;

    void allocate(std::size_t size) {
      bytes.reset(new char[size]);
      capacity = size;
    }

    /// The line, or nothing if there is no room for it.
    std::string_view append(const Event& event) {
      const std::size_t start = filled.load(std::memory_order_relaxed);
      char* const line = bytes.get() + start;
      if (start + prefetch_distance + 64 < capacity) {
        prefetch_to_write(line + prefetch_distance);
        prefetch_to_write(line + prefetch_distance + 64);
      }
      const char* const end = write_line(line, bytes.get() + capacity, event);
      if (end == nullptr) return {};
      const auto size = static_cast<std::size_t>(end - line);
      filled.store(start + size, std::memory_order_release);
      return {line, size};
    }

    /// Says whether there was anything to write.
    bool write_to(TraceFile& file) {
      const std::size_t end = filled.load(std::memory_order_acquire);
      if (end == written) return false;
      file.write({bytes.get() + written, end - written});
      written = end;
      return true;
    }

    void clear() {
      filled.store(0, std::memory_order_relaxed);
      written = 0;
    }
  };

  /// A call is recorded when it returns, so a crash loses those in flight, whose effects others may have
  /// seen. Such a trace must not look whole, or it could be refused wrongly.
  [[gnu::noinline]] void start_with(const Event& event) {
    started_ = true;
    for (const Field& field : event.fields()) {
      if (field.name == "call") file_.keep_open_ended();
    }
  }

  [[gnu::noinline]] std::string_view append_to_next_buffer(const Event& event) {
    if (writer_.joinable()) hand_over(buffer_count - 1);
    try {
      for (;; current_->allocate(current_->capacity * 2)) {
        const std::string_view line = current_->append(event);
        if (!line.empty()) return line;
      }
    } catch (const std::bad_alloc&) {
      drain();
      file_.fail("no memory for an event");
      return {};
    }
  }

  /// Leaves the current buffer to the writer, and waits until it has at most `backlog` buffers left.
  void hand_over(std::size_t backlog) {
    std::unique_lock lock(mutex_);
    current_ = &buffers_[++handed_over_ % buffer_count];
    if (handed_over_ - finished_ >= std::min(backlog, buffer_count / 2)) work_.notify_one();
    progress_.wait(lock, [&] { return handed_over_ - finished_ <= backlog; });
  }

  /// Afterwards the writer leaves the file alone until the next event.
  void drain() {
    if (writer_.joinable()) return hand_over(0);
    current_->write_to(file_);
    current_->clear();
  }

  void write_until_stopped() {
    std::unique_lock lock(mutex_);
    bool busy = false;
    while (!stopping_) {
      work_.wait_for(lock, busy ? busy_period : idle_period,
                     [this] { return finished_ < handed_over_ || stopping_; });
      Buffer& buffer = buffers_[finished_ % buffer_count];
      const bool complete = finished_ < handed_over_;
      lock.unlock();
      busy = buffer.write_to(file_) || complete;
      lock.lock();
      if (!complete) continue;
      buffer.clear();
      ++finished_;
      progress_.notify_one();
    }
  }

  void stop_writer() {
    if (!writer_.joinable()) return;
    drain();
    {
      const std::lock_guard lock(mutex_);
      stopping_ = true;
    }
    work_.notify_one();
    writer_.join();
  }

  std::array<Buffer, buffer_count> buffers_;
  Buffer* current_ = buffers_.data();
  bool started_ = false;
  std::thread writer_;
  alignas(64) std::mutex mutex_;
  std::condition_variable work_;
  std::condition_variable progress_;
  std::size_t handed_over_ = 0;
  std::size_t finished_ = 0;
  bool stopping_ = false;
  TraceFile file_;
};

}  // namespace lockstep::hooks::detail
