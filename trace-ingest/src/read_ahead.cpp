#include "read_ahead.hpp"

#include <array>
#include <condition_variable>
#include <mutex>
#include <system_error>
#include <thread>

namespace lockstep::ingest {
namespace {

class ReadAhead final : public EventSource {
 public:
  ReadAhead(std::unique_ptr<Halt> halt, std::unique_ptr<BatchReader> reader, const ReadOptions& options)
      : halt_(std::move(halt)),
        reader_(std::move(reader)),
        may_start_(options.parse_ahead),
        merges_(!options.merge_by.empty()),
        status_(reader_->status()) {}

  ~ReadAhead() override {
    if (!thread_.joinable()) return;
    {
      const std::lock_guard lock(mutex_);
      halt_->closing = true;
    }
    room_.notify_one();
    thread_.join();
  }
  ReadAhead(const ReadAhead&) = delete;
  ReadAhead& operator=(const ReadAhead&) = delete;

  std::span<const Event> next() override {
    if (ended_ || halt_->requested()) return {};
    if (may_start_ && status_.bytes_read >= worth_a_thread) start();
    const Slot& slot = thread_.joinable() ? take() : fill(slots_[0]);
    status_ = slot.status;
    ended_ = slot.batch.events.empty();
    if (slot.error) std::rethrow_exception(slot.error);
    return slot.batch.events;
  }

  [[nodiscard]] ReadStatus status() const override { return status_; }

  void confirm_order() override {
    // The end of a pipe or of a followed file may never come.
    if (!merges_ || status_.bytes_in_all == 0) return;
    try {
      while (!next().empty()) continue;
    } catch (const Unsorted&) {
      throw;
    } catch (const ReadError&) {
      return;  // Damage further on does not undo a violation.
    }
  }

 private:
  static constexpr std::uint64_t worth_a_thread = std::uint64_t{256} << 10;
  static constexpr std::size_t slot_count = 8;

  struct Slot {
    Batch batch;
    ReadStatus status;
    std::exception_ptr error;
  };

  Slot& fill(Slot& slot) {
    try {
      reader_->fill(slot.batch);
    } catch (...) {
      slot.batch.clear();
      slot.error = std::current_exception();
    }
    slot.status = reader_->status();
    return slot;
  }

  void start() {
    may_start_ = false;
    try {
      thread_ = std::thread([this] { produce(); });
    } catch (const std::system_error&) {
      return;  // With no thread to be had, the caller's does the reading.
    }
  }

  void produce() {
    for (bool more = true; more;) {
      more = !fill(slots_[filled_ % slot_count]).batch.events.empty();
      std::unique_lock lock(mutex_);
      ++filled_;
      ready_.notify_one();
      // Waiting for half of the slots, not one, saves most of the wake-ups.
      if (more && filled_ - freed_ == slot_count)
        room_.wait(lock, [this] { return half_free() || halt_->closing; });
      if (halt_->closing) return;
    }
  }

  const Slot& take() {
    std::unique_lock lock(mutex_);
    freed_ = taken_;
    if (half_free()) room_.notify_one();
    ready_.wait(lock, [this] { return filled_ > taken_; });
    return slots_[taken_++ % slot_count];
  }

  [[nodiscard]] bool half_free() const { return filled_ - freed_ <= slot_count / 2; }

  std::unique_ptr<Halt> halt_;
  std::unique_ptr<BatchReader> reader_;
  bool may_start_;
  bool merges_;
  bool ended_ = false;
  ReadStatus status_;

  std::array<Slot, slot_count> slots_;
  std::mutex mutex_;
  std::condition_variable ready_;
  std::condition_variable room_;
  std::size_t filled_ = 0;
  std::size_t taken_ = 0;
  std::size_t freed_ = 0;
  std::thread thread_;
};

}  // namespace

std::unique_ptr<EventSource> as_source(std::unique_ptr<Halt> halt, std::unique_ptr<BatchReader> reader,
                                       const ReadOptions& options) {
  return std::make_unique<ReadAhead>(std::move(halt), std::move(reader), options);
}

}  // namespace lockstep::ingest
