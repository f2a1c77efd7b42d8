#pragma once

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
  explicit FileSink(const std::filesystem::path& path, Writing writing = Writing::background) : file_(path) {
    for (Buffer& buffer : buffers_) buffer.allocate(buffer_size);
    if (writing == Writing::background) writer_ = std::thread([this] { write_until_stopped(); });
  }
  ~FileSink() override { stop_writer(); }

  void take(const Event& event, Site /*site*/) override {
    if (!current_->append(event)) append_to_next_buffer(event);
    if (!writer_.joinable()) drain();
  }

  void flush() override {
    drain();
    file_.throw_if_failed();
  }

  void close() override {
    stop_writer();
    file_.close();
    file_.throw_if_failed();
  }

 private:
  static constexpr std::size_t buffer_size = std::size_t{256} << 10;
  static constexpr std::size_t buffer_count = 4;
  static constexpr std::chrono::milliseconds period{10};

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

    bool append(const Event& event) {
      char* const start = bytes.get();
      const char* end =
          detail::write_line(start + filled.load(std::memory_order_relaxed), start + capacity, event);
      if (end == nullptr) return false;
      filled.store(static_cast<std::size_t>(end - start), std::memory_order_release);
      return true;
    }

    void write_to(detail::TraceFile& file) {
      const std::size_t end = filled.load(std::memory_order_acquire);
      if (end != written) file.write({bytes.get() + written, end - written});
      written = end;
    }

    void clear() {
      filled.store(0, std::memory_order_relaxed);
      written = 0;
    }
  };

  [[gnu::noinline]] void append_to_next_buffer(const Event& event) {
    if (writer_.joinable()) hand_over(buffer_count - 1);
    try {
      while (!current_->append(event)) current_->allocate(current_->capacity * 2);
    } catch (const std::bad_alloc&) {
      drain();
      file_.fail("no memory for an event");
    }
  }

  /// Leaves the current buffer to the writer, and waits until it has at most `backlog` buffers left.
  void hand_over(std::size_t backlog) {
    std::unique_lock lock(mutex_);
    current_ = &buffers_[++handed_over_ % buffer_count];
    work_.notify_one();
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
    while (!stopping_) {
      work_.wait_for(lock, period, [this] { return finished_ < handed_over_ || stopping_; });
      Buffer& buffer = buffers_[finished_ % buffer_count];
      const bool complete = finished_ < handed_over_;
      lock.unlock();
      buffer.write_to(file_);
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
  std::thread writer_;
  alignas(64) std::mutex mutex_;
  std::condition_variable work_;
  std::condition_variable progress_;
  std::size_t handed_over_ = 0;
  std::size_t finished_ = 0;
  bool stopping_ = false;
  detail::TraceFile file_;
};

}  // namespace lockstep::hooks
