#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "lockstep/hooks/detail/hook_mutex.hpp"
#include "lockstep/hooks/sink.hpp"

namespace lockstep::hooks {

/// The clock of `call` and `return`: nanoseconds of std::chrono::steady_clock.
inline std::uint64_t now() {
  const auto time = std::chrono::steady_clock::now().time_since_epoch();
  return static_cast<std::uint64_t>(std::chrono::duration_cast<std::chrono::nanoseconds>(time).count());
}

/// What says when an event happened.
enum class Order {
  lines,  ///< its place in the trace
  times,  ///< `call` and `return`, which a plain hook then records too; for a trace that has any Call
};

/// One trace. Any thread may record; every sink gets the events in the order in which they were recorded.
class Recorder {
 public:
  explicit Recorder(Order order = Order::lines) : order_(order) { enrol(); }
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  ~Recorder() {
    withdraw();
    without_error([this] { close(); });
  }

  /// Makes a sink from the arguments. It lives as long as the recorder. Add sinks before the first event.
  template <typename Kind, typename... Arguments>
  Kind& add(Arguments&&... arguments) {
    auto sink = std::make_unique<Kind>(std::forward<Arguments>(arguments)...);
    Kind& added = *sink;
    const std::lock_guard lock(mutex_);
    sinks_.push_back(std::move(sink));
    active_.store(true, std::memory_order_release);
    return added;
  }

  /// Whether it has a sink and has not been closed.
  [[nodiscard]] bool active() const { return active_.load(std::memory_order_acquire); }

  /// What a sink throws, as a live assertion may, is thrown once every sink has the event.
  void record(const Event& event, Site site = {}) {
    const std::lock_guard lock(mutex_);
    if (order_ == Order::times) return deliver_with_times(event, site);
    deliver(event, site);
  }

  /// Records a call that began at the time `called`, and that ended at `returned` or never.
  void record_call(Event&& event, std::uint64_t called, std::optional<std::uint64_t> returned,
                   Site site = {}) {
    event.with(detail::labels::called, called);
    if (returned) event.with(detail::labels::returned, *returned);
    const std::lock_guard lock(mutex_);
    deliver(event, site);
  }

  /// Waits until the sinks have handed on all that they hold. Throws Error if an event was lost.
  void flush() {
    const std::lock_guard lock(mutex_);
    for_each_sink([](Sink& sink) { sink.flush(); });
  }

  /// Ends the trace; later hooks do nothing. Throws Error if an event was lost.
  void close() {
    const std::lock_guard lock(mutex_);
    active_.store(false, std::memory_order_release);
    for_each_sink([this](Sink& sink) {
      ++closed_;
      sink.close();
    });
  }

 private:
  /// The recorders that are alive. It is never destroyed, since they may outlive any static object.
  struct Roll {
    std::recursive_mutex mutex;
    std::vector<Recorder*> recorders;
  };

  static Roll& roll() {
    static Roll* const instance = [] {
      std::atexit(exit_all);
      std::at_quick_exit(exit_all);
      return new Roll;
    }();
    return *instance;
  }

  static void exit_all() {
    const std::lock_guard roll_lock(roll().mutex);
    for (Recorder* recorder : roll().recorders) {
      const std::lock_guard lock(recorder->mutex_);
      recorder->exiting_ = true;
      without_error([&] { recorder->for_each_sink([](Sink& sink) { sink.at_exit(); }); });
    }
  }

  void enrol() {
    const std::lock_guard lock(roll().mutex);
    roll().recorders.push_back(this);
  }

  void withdraw() {
    const std::lock_guard lock(roll().mutex);
    auto& recorders = roll().recorders;
    recorders.erase(std::find(recorders.begin(), recorders.end(), this));
  }

  /// For where nobody could catch an Error. The sink has reported it on standard error already.
  template <typename Action>
  static void without_error(const Action& action) {
    try {
      action();
    } catch (const Error&) {
    }
  }

  template <typename Action>
  void for_each_sink(const Action& action) {
    std::exception_ptr first_failure;
    for (std::size_t index = closed_; index < sinks_.size(); index = std::max(index + 1, closed_)) {
      try {
        action(*sinks_[index]);
      } catch (...) {
        if (!first_failure) first_failure = std::current_exception();
      }
    }
    if (first_failure) std::rethrow_exception(first_failure);
  }

  void deliver(const Event& event, Site site) {
    for_each_sink([&](Sink& sink) { sink.take(event, site); });
    if (exiting_) without_error([this] { flush(); });
  }

  [[gnu::noinline]] void deliver_with_times(const Event& event, Site site) {
    // Equal times would leave the order of two hooks open.
    std::uint64_t time = now();
    while (time == last_time_) time = now();
    last_time_ = time;
    deliver(Event(event).with(detail::labels::called, time).with(detail::labels::returned, time), site);
  }

  const Order order_;
  std::atomic<bool> active_{false};
  detail::HookMutex mutex_;  // recursive, since a live assertion's callback may flush, or exit
  std::vector<std::unique_ptr<Sink>> sinks_;
  std::size_t closed_ = 0;  // how many of the first sinks are closed
  std::uint64_t last_time_ = 0;
  bool exiting_ = false;
};

}  // namespace lockstep::hooks
