#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "lockstep/ingest/source.hpp"
#include "lockstep/model/schema.hpp"
#include "lockstep/model/violation.hpp"

namespace lockstep {

inline Origin origin_of(const Event& event) { return {event.line, event.file}; }

/// A step of a model, in the form of one event of its native trace.
struct Step {
  Json json;
  Origin origin;                ///< the event that it came from
  std::uint32_t rule_line = 0;  ///< the line of the mapping file that made it, if one did
};

class StepSink {
 public:
  virtual ~StepSink() = default;
  /// The step's views need to live only for this call. May throw Refusal, BadInput or Undecided.
  virtual void take(const Step& step) = 0;
};

/// What a mapping has to say at the end of a check.
struct MappingSummary {
  struct Rule {
    std::string name;
    std::uint32_t line = 0;
    std::uint64_t matched = 0;
  };
  std::vector<Rule> rules;
  std::vector<std::string> warnings;
};

/// Turns each event of one trace into no step, one or many. It may throw what StepSink::take may.
class Mapping {
 public:
  virtual ~Mapping() = default;
  virtual void map(const Event& event, StepSink& steps) = 0;
  /// After the last event: emits the steps that were held back.
  virtual void finish(StepSink& /*steps*/) {}
  [[nodiscard]] virtual MappingSummary summary() const { return {}; }
};

/// A mapping by name or from a file, before it is bound to a model.
struct MappingEntry {
  std::string name;
  std::string summary;
  std::string model;  ///< the model to check against, unless `--model` names another
  /// Throws BadInput if the mapping does not fit the model.
  std::function<std::unique_ptr<Mapping>(const Schema& model)> make;
};

}  // namespace lockstep
