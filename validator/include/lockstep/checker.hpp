#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "lockstep/mapping/mapping.hpp"
#include "lockstep/report.hpp"

namespace lockstep {

inline constexpr std::uint64_t default_search_memory = std::uint64_t{4} << 30;

/// What a model is told before its first step.
struct ModelOptions {
  Settings settings;
  Value initial_value;
  std::uint64_t clock_error = 0;
  std::optional<std::chrono::duration<double>> timeout;
  const std::atomic<bool>* stop = nullptr;  ///< long work polls it, and throws Undecided once it is set
  /// A verdict is wanted as early as it can be given, as for live assertions and `--follow`.
  bool live = false;
  bool calls_in_order = false;                   ///< steps with `call` times arrive in that order
  std::uint64_t memory = default_search_memory;  ///< the bytes that a search may keep
};

/// One model over one trace. `take` and `finish` end the check by throwing Refusal, BadInput or Undecided.
class Checker : public StepSink {
 public:
  /// After the last step: decides what was held back. `whole` is false where the trace was cut short.
  virtual void finish(bool whole) = 0;
  /// Fills in `steps`, `state_checks` and whatever else the model has to say, however the check ended.
  virtual void summarize(Report& report) const = 0;
};

struct ModelEntry {
  std::string name;
  std::string summary;
  Schema schema;
  std::vector<SettingSpec> settings;
  std::function<std::unique_ptr<Checker>(const ModelOptions&)> make;
};

}  // namespace lockstep
