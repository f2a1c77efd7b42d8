#pragma once

#include <spdlog/logger.h>

#include <atomic>
#include <cstdint>
#include <memory>
#include <random>
#include <string>

#include "lockstep/hooks/json.hpp"
#include "lockstep/hooks/sink.hpp"

namespace lockstep::hooks {

/// Logs each event as one message, through a copy of the user's logger whose level lets every one pass.
///
/// A logger can still lose messages and tell nobody: a sink's own level, a full queue, rotation. So each
/// event starts with `"lockstep_seq": [stream, number]`, and a check that finds one missing cannot pass.
class SpdlogSink final : public Sink {
 public:
  explicit SpdlogSink(spdlog::logger& logger, spdlog::level::level_enum level = spdlog::level::info)
      : logger_(logger.clone(logger.name())), level_(level) {
    logger_->set_level(spdlog::level::trace);
    // An asynchronous logger calls this on its own thread, perhaps after this sink is gone.
    logger_->set_error_handler([failed = failed_, name = logger.name()](const std::string& cause) {
      if (!failed->exchange(true)) detail::complain(incomplete(name) + ": " + cause);
    });
  }

  void take(const Event& event, Site site) override {
    if (!heard()) return lose_to_levels();
    const Value place[] = {stream_, count_++};
    Event numbered;
    numbered.with("lockstep_seq", Span<Value>(place, 2));
    const bool is_gap = event.fields().size() > 0 && event.fields().begin()->name == "lockstep_gap";
    for (const Field& field : event.fields()) numbered.with(field.name, field.value);
    log(is_gap ? event : numbered, site, level_);
  }

  void flush() override {
    logger_->flush();
    if (!failed_->load()) return;
    // If the lost events were the last, no later number would show it.
    log(gap("the logger lost events"), {}, spdlog::level::critical);
    logger_->flush();
    throw Error(incomplete(logger_->name()));
  }

 private:
  static std::string incomplete(const std::string& name) { return "the logger \"" + name + "\" lost events"; }

  [[nodiscard]] bool heard() const {
    for (const auto& sink : logger_->sinks()) {
      if (sink->should_log(level_)) return true;
    }
    return false;
  }

  void lose_to_levels() {
    ++count_;
    if (!failed_->exchange(true))
      detail::complain(incomplete(logger_->name()) + ": no sink takes their level");
  }

  void log(const Event& event, Site site, spdlog::level::level_enum level) {
    line_.clear();
    append_json(line_, event);
    logger_->log(spdlog::source_loc(site.file, site.line, ""), level, spdlog::string_view_t(line_));
  }

  const std::shared_ptr<spdlog::logger> logger_;
  const spdlog::level::level_enum level_;
  const std::shared_ptr<std::atomic<bool>> failed_ = std::make_shared<std::atomic<bool>>(false);
  const std::uint32_t stream_ = std::random_device()();
  std::uint64_t count_ = 0;
  std::string line_;
};

}  // namespace lockstep::hooks
