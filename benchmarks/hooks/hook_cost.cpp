// What one recorded line costs the thread that records it: a hook, beside spdlog's asynchronous logger.

#include <benchmark/benchmark.h>
#include <spdlog/async.h>
#include <spdlog/sinks/basic_file_sink.h>

#include <chrono>
#include <filesystem>
#include <string>
#include <thread>
#include <vector>

#include "lockstep/hooks.hpp"

namespace {

namespace hooks = lockstep::hooks;
namespace storage = hooks::storage;

constexpr const char* trace_path = "hook-cost.jsonl";
constexpr std::size_t burst_size = 4096;  // fits in the buffers of both, so neither waits for its writer
constexpr std::size_t stream_size = 256 * burst_size;

struct Write {
  std::string txn;
  std::string key;
  std::string value;
};

std::vector<Write> make_writes() {
  std::vector<Write> writes(256);
  for (std::size_t index = 0; index < writes.size(); ++index) {
    writes[index] = {'t' + std::to_string(100'000 + index / 4), 'k' + std::to_string(index * 7919 % 1000),
                     'v' + std::to_string(500'000 + index)};
  }
  return writes;
}

class Hook {
 public:
  Hook() { trace_.add<hooks::FileSink>(trace_path); }
  void record(const Write& write) {
    LOCKSTEP_HOOK(trace_, storage::write(write.txn, write.key, write.value));
  }
  void drain() { trace_.flush(); }

 protected:
  hooks::Recorder trace_;
};

class ScopedHook : public Hook {
 public:
  void record(const Write& write) {
    LOCKSTEP_CALL(call, trace_, storage::write(write.txn, write.key, write.value));
    LOCKSTEP_RETURN(call, storage::write(write.txn, write.key, write.value));
  }
};

/// With spdlog's default queue, one writer thread, and no prefix. Unlike a hook, it escapes nothing.
class Spdlog {
 public:
  Spdlog() { logger_->set_pattern("%v"); }
  void record(const Write& write) {
    logger_->info(R"({{"event":"write","txn":"{}","key":"{}","value":"{}","status":"ok"}})", write.txn,
                  write.key, write.value);
  }
  void drain() {
    logger_->flush();
    while (pool_->queue_size() > 0) std::this_thread::sleep_for(std::chrono::microseconds(100));
  }

 protected:
  std::shared_ptr<spdlog::details::thread_pool> pool_ =
      std::make_shared<spdlog::details::thread_pool>(spdlog::details::default_async_q_size, 1);
  std::shared_ptr<spdlog::async_logger> logger_ = std::make_shared<spdlog::async_logger>(
      "trace", std::make_shared<spdlog::sinks::basic_file_sink_st>(trace_path), pool_);
};

/// spdlog's best case: its writer is held up during a burst, so it neither needs waking nor contends for the
/// queue.
class SpdlogPaused : public Spdlog {
 public:
  SpdlogPaused() {
    logger_->sinks().push_back(gate_);
    gate_->lock();
  }
  ~SpdlogPaused() { gate_->unlock(); }

  void drain() {
    gate_->unlock();
    Spdlog::drain();
    gate_->lock();
  }

 private:
  struct Gate : spdlog::sinks::base_sink<std::mutex> {
    void lock() { mutex_.lock(); }
    void unlock() { mutex_.unlock(); }
    void sink_it_(const spdlog::details::log_msg& /*message*/) override {}
    void flush_() override {}
  };
  std::shared_ptr<Gate> gate_ = std::make_shared<Gate>();
};

template <typename Tracer>
void record_many(Tracer& tracer, const std::vector<Write>& writes, std::size_t count) {
  for (std::size_t done = 0; done < count; done += writes.size()) {
    for (const Write& write : writes) tracer.record(write);
  }
}

double seconds_of(const auto& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// The recording thread's wall time over bursts, with the writer at work on another core.
template <typename Tracer>
void burst(benchmark::State& state) {
  const std::vector<Write> writes = make_writes();
  Tracer tracer;
  while (state.KeepRunning()) {
    state.SetIterationTime(seconds_of([&] { record_many(tracer, writes, burst_size); }));
    tracer.drain();
  }
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(burst_size));
  std::filesystem::remove(trace_path);
}

/// Threads record without pause, until the last line has been handed to the operating system.
template <typename Tracer>
void sustained(benchmark::State& state) {
  const std::vector<Write> writes = make_writes();
  const auto threads = static_cast<std::size_t>(state.range(0));
  while (state.KeepRunning()) {
    Tracer tracer;
    state.SetIterationTime(seconds_of([&] {
      std::vector<std::thread> recorders(threads);
      for (std::thread& recorder : recorders)
        recorder = std::thread([&] { record_many(tracer, writes, stream_size / threads); });
      for (std::thread& recorder : recorders) recorder.join();
      tracer.drain();
    }));
    std::filesystem::remove(trace_path);
  }
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(stream_size));
}

BENCHMARK(burst<Hook>)->UseManualTime()->Iterations(100);
BENCHMARK(burst<ScopedHook>)->UseManualTime()->Iterations(100);
BENCHMARK(burst<Spdlog>)->UseManualTime()->Iterations(100);
BENCHMARK(burst<SpdlogPaused>)->UseManualTime()->Iterations(100);
BENCHMARK(sustained<Hook>)->UseManualTime()->Iterations(1)->Arg(1)->Arg(2);
BENCHMARK(sustained<Spdlog>)->UseManualTime()->Iterations(1)->Arg(1)->Arg(2);

}  // namespace
