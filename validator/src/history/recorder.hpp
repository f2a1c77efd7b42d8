#pragma once

#include <optional>

#include "fingerprint.hpp"
#include "lockstep/ingest/document.hpp"
#include "lockstep/mapping/binder.hpp"

namespace lockstep::history {

/// The events of a history and their fields.
Schema history_schema();

/// Reads history events into a History. Throws BadInput for what the format does not allow.
class Recorder {
 public:
  /// `timed_model` names the model if it needs `start` and `end`; else they are not read.
  Recorder(const Value& initial_value, std::string timed_model);

  void take(const Step& step);
  /// After the last step: each transaction that never ended has an unknown outcome.
  void close_open_transactions();

  [[nodiscard]] const History& history() const { return history_; }
  [[nodiscard]] std::vector<Warning> warnings() const;

 private:
  struct HeldOperation {
    Operation operation;
    Index key;
    Json plain;       ///< the value, if it points to nothing
    Document stored;  ///< else this
  };
  /// What is known of a transaction before its ending line.
  struct Draft {
    Transaction txn;
    Indices view;
    std::vector<HeldOperation> operations;
    std::uint64_t opened = 0;
  };
  /// The first committed transactions with and without an optional field that all or none must have.
  struct Usage {
    Origin with;
    Origin without;
  };

  void begin(const Step& step, const Name& name);
  void hold(const Step& step, const Name& name, Operation operation);
  void end(const Step& step, Name name, Outcome outcome);
  void finish(Draft& draft, Name name, Outcome outcome, const Json* operations);
  Draft& draft_of(const Step& step, const Name& name);
  void read_fields(Draft& draft);
  void read_view(const Json& view, Draft& draft);
  void read_operations(const Json& operations);
  void read_state(const Json& state);
  void validate(const Transaction& txn, const Name& name);
  void warn_once(bool& warned, Origin origin, std::string message);

  detail::Binder binder_;
  History history_;
  FingerprintWriter fingerprints_;
  std::string timed_model_;
  boost::unordered_flat_map<Name, Draft> open_;
  boost::unordered_flat_map<Name, Index> client_numbers_;
  boost::unordered_flat_map<Name, Index> viewed_numbers_;
  std::uint64_t opened_ = 0;
  Usage read_ts_usage_;
  Usage view_usage_;
  Usage commit_ts_usage_;
  bool warned_of_state_ = false;
  bool warned_of_commit_ts_ = false;
  std::vector<Warning> warnings_;
};

}  // namespace lockstep::history
