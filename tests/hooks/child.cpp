// A process that records a Storage trace and then ends in some way: hooks-child SINK ENDING TRANSACTIONS.

#include <spdlog/async.h>
#include <spdlog/sinks/basic_file_sink.h>

#include <csignal>
#include <future>
#include <iostream>

#include "lockstep/hooks/spdlog_sink.hpp"
#include "lockstep/live.hpp"

namespace {

namespace hooks = lockstep::hooks;
namespace storage = hooks::storage;

constexpr const char* path = "trace.jsonl";

/// Never destroyed, so only what happens at exit can flush it.
hooks::Recorder* trace = nullptr;

/// Made before any recorder, so it is destroyed after they have been flushed at exit.
struct LastWords {
  bool wanted = false;
  ~LastWords() {
    if (wanted) LOCKSTEP_HOOK(*trace, storage::set_stable(1));
  }
} last_words;

/// Holds up an asynchronous logger's thread, so that its queue overruns.
struct Gate : spdlog::sinks::base_sink<std::mutex> {
  std::promise<void> open;
  std::future<void> opened = open.get_future();
  void sink_it_(const spdlog::details::log_msg& /*message*/) override { opened.wait(); }
  void flush_() override {}
};

void add_logger(const std::string& kind) {
  const auto file = std::make_shared<spdlog::sinks::basic_file_sink_mt>(path);
  spdlog::logger logger("engine", file);
  logger.set_level(spdlog::level::off);
  if (kind == "spdlog-deaf") file->set_level(spdlog::level::warn);
  trace->add<hooks::SpdlogSink>(logger);
}

void add_sink(const std::string& kind) {
  lockstep::LiveOptions live{.check = {.model = "storage"}};
  if (kind == "live-exit") live.callback = [](const lockstep::LiveFailure&) { std::exit(7); };
  if (kind == "live-history") live.check = {.mapping = "storage-history"};
  if (kind.starts_with("live")) trace->add<lockstep::LiveSink>(live);
  if (kind == "file") trace->add<hooks::FileSink>(path);
  if (kind == "immediate") trace->add<hooks::FileSink>(path, hooks::Writing::immediate);
  if (kind == "ring") trace->add<hooks::RingSink>(40, path);
  if (kind.starts_with("spdlog")) add_logger(kind);
}

/// Each reads what the one before it wrote, so a lost event would show as a violation.
void record_transactions(std::uint64_t count) {
  for (std::uint64_t txn = 1; txn <= count; ++txn) {
    LOCKSTEP_HOOK(*trace, storage::begin(txn, txn));
    LOCKSTEP_HOOK(*trace, storage::read(txn, "k", txn == 1 ? storage::Status::not_found : storage::Status::ok,
                                        txn - 1));
    LOCKSTEP_HOOK(*trace, storage::write(txn, "k", txn));
    LOCKSTEP_HOOK(*trace, storage::commit(txn, txn + 1));
  }
}

void record_through_full_queue(std::uint64_t count) {
  const auto gate = std::make_shared<Gate>();
  const auto pool = std::make_shared<spdlog::details::thread_pool>(16, 1);
  const spdlog::sinks_init_list sinks{gate, std::make_shared<spdlog::sinks::basic_file_sink_mt>(path)};
  spdlog::async_logger logger("engine", sinks, pool, spdlog::async_overflow_policy::overrun_oldest);
  trace->add<hooks::SpdlogSink>(logger);
  record_transactions(count);
  gate->open.set_value();
  trace->close();
}

void record_wrong_read(std::uint64_t read_ts) {
  LOCKSTEP_HOOK(*trace, storage::begin("reader", read_ts));
  LOCKSTEP_HOOK(*trace, storage::read("reader", "k", storage::Status::ok, "never written"));
  LOCKSTEP_HOOK(*trace, storage::commit("reader"));
}

int close_trace() {
  try {
    trace->close();
    return 0;
  } catch (const hooks::Error& error) {
    std::cout << error.what() << '\n';
    return 5;
  }
}

void crash_in_a_commit_that_was_seen() {
  const auto call = [](const hooks::Event& event) {
    LOCKSTEP_CALL(scope, *trace, event);
    LOCKSTEP_RETURN(scope, event);
  };
  call(storage::begin("writer", 1));
  call(storage::write("writer", "k", 1, storage::Status::ok));
  LOCKSTEP_CALL(under_way, *trace, storage::commit("writer", 2));
  call(storage::begin("reader", 2));
  call(storage::read("reader", "k", storage::Status::ok, 1));
  call(storage::abort("reader"));
  std::abort();
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  const std::string sink = argv[1];
  const std::string ending = argv[2];
  const std::uint64_t count = std::stoull(argv[3]);
  std::signal(SIGXFSZ, SIG_IGN);
  trace = new hooks::Recorder;
  if (sink == "overrun") {
    record_through_full_queue(count);
    return 0;
  }
  add_sink(sink);
  record_transactions(count);
  if (ending == "crash-in-call") crash_in_a_commit_that_was_seen();
  if (ending == "wrong-read") record_wrong_read(count + 1);
  if (ending == "close") return close_trace();
  if (ending == "quick-exit") std::quick_exit(0);
  if (ending == "crash") std::abort();
  if (ending == "idle") std::cin.get();
  last_words.wanted = ending == "last-words";
  return 0;
}
