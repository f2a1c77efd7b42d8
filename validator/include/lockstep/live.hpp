#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

#include "lockstep/check.hpp"
#include "lockstep/hooks.hpp"

namespace lockstep {

/// A live check ended in a violation, or in an event that the model cannot read. `what` is the explanation.
class LiveFailure : public std::runtime_error {
 public:
  LiveFailure(const std::string& explanation, Report ending, hooks::Site hook)
      : std::runtime_error(explanation), report(std::move(ending)), site(hook) {}

  Report report;     ///< its one file is the saved trace
  hooks::Site site;  ///< the hook that recorded the event at fault, where that is known
};

/// What follows once a failure has been explained on standard error and its trace has been saved.
enum class OnFailure {
  abort,
  throw_exception,  ///< LiveFailure, from the hook or from Recorder::close
  carry_on,         ///< for tests that ask LiveSink::report afterwards
};

struct LiveOptions {
  CheckOptions check;
  /// Where the trace is written. Left empty, it is a temporary file that is kept only on a failure.
  std::filesystem::path trace;
  OnFailure on_failure = OnFailure::abort;
  /// If set, it is called in place of `on_failure`. Other threads' hooks wait meanwhile.
  std::function<void(const LiveFailure&)> callback;
};

/// Checks events in this process as they are recorded, with the models and mappings of `lockstep check`.
/// It stops at the first failure. What a model holds back is decided when the recorder closes or the process
/// exits.
class LiveSink final : public hooks::Sink {
 public:
  /// Throws hooks::Error for an unknown model, mapping or setting, or a trace that cannot be opened.
  explicit LiveSink(LiveOptions options, Catalog catalog = builtin_models());
  ~LiveSink() override;

  /// Requires that the recorder is closed, or that the check has failed; else throws std::logic_error.
  [[nodiscard]] const Report& report() const;

  void take(const hooks::Event& event, hooks::Site site) override;
  void flush() override;
  void at_exit() override;
  void close() override;

 private:
  class Run;
  std::unique_ptr<Run> run_;
};

}  // namespace lockstep
