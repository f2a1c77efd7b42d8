#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <optional>

#include "lockstep/mapping/builtin.hpp"
#include "lockstep/mapping/decode_action.hpp"
#include "lockstep/mapping/step_builder.hpp"
#include "lockstep/storage/model.hpp"
#include "logs/logs.hpp"

namespace lockstep::detail {
namespace {

constexpr std::string_view storage_history_name = "storage-history";

/// Turns each transaction of a Storage trace into one step of a history, at its commit or abort.
class StorageHistory : public Mapping {
  using Store = storage::Model::Store;
  using Status = storage::Status;

 public:
  void map(const Event& event, StepSink& steps) override {
    origin_ = origin_of(event);
    steps_ = &steps;
    const std::size_t action = binder_.bind({event.json, origin_});
    visit_bound_action<storage::Model>(binder_, action, [&](const auto& call) { take(call); });
  }

  // A removal that was never committed is left out: every read that found nothing would seem to depend on it.
  void finish(StepSink& steps) override {
    steps_ = &steps;
    std::vector<std::pair<Name, Active>> unfinished(active_.begin(), active_.end());
    std::sort(unfinished.begin(), unfinished.end(),
              [](const auto& a, const auto& b) { return a.second.number < b.second.number; });
    for (auto& [name, txn] : unfinished) {
      std::erase_if(txn.operations, [](const Operation& operation) { return operation.value.is_none(); });
      origin_ = txn.begin;
      emit("unknown", name, txn, std::nullopt);
    }
  }

  [[nodiscard]] MappingSummary summary() const override {
    MappingSummary summary;
    for (const Warning& warning : binder_.warnings()) {
      summary.warnings.push_back("line " + std::to_string(warning.origin.line) + ": " + warning.message);
    }
    return summary;
  }

 private:
  struct Operation {
    bool writes;
    Name key;
    Value value;
  };
  struct Active {
    Timestamp read_ts;
    Origin begin;
    std::uint64_t number;
    std::vector<Operation> operations;
  };

  void take(const storage::Begin<Store>& call) {
    if (!active_.try_emplace(call.txn, Active{call.read_ts, origin_, ++begun_}).second)
      refuse(call.txn, "is already active");
  }
  void take(const storage::Read<Store>& call) {
    Active& txn = active(call.txn);
    if (call.status == Status::ok) txn.operations.push_back({false, call.key, call.value});
    if (call.status == Status::not_found) txn.operations.push_back({false, call.key, Value()});
  }
  void take(const storage::Write<Store>& call) {
    Active& txn = active(call.txn);
    if (call.status == Status::ok) txn.operations.push_back({true, call.key, call.value});
  }
  void take(const storage::Remove<Store>& call) {
    Active& txn = active(call.txn);
    if (call.status == Status::ok || call.status == Status::not_found) {
      txn.operations.push_back({call.status == Status::ok, call.key, Value()});
    }
  }
  void take(const storage::Commit<Store>& call) { end("commit", call.txn, call.commit_ts); }
  void take(const storage::Abort<Store>& call) { end("abort", call.txn, std::nullopt); }
  void take(const storage::Prepare<Store>& call) { active(call.txn); }
  static void take(const storage::SetStable<Store>& /*call*/) {}
  static void take(const storage::SetOldest<Store>& /*call*/) {}
  static void take(const storage::RollbackToStable<Store>& /*call*/) {
    throw BadInput(
        "rollback_to_stable undoes commits, which a history cannot express; check the trace up to this "
        "line, or with --model storage and no mapping");
  }

  Active& active(const Name& name) {
    const auto found = active_.find(name);
    if (found == active_.end()) refuse(name, "is not active");
    return found->second;
  }

  [[noreturn]] static void refuse(const Name& name, const std::string& cause) {
    throw BadInput(describe(name) + " " + cause +
                   ", so this is no Storage trace; --model storage with no mapping says why");
  }

  void end(std::string_view outcome, const Name& name, const std::optional<Timestamp>& commit_ts) {
    emit(outcome, name, active(name), commit_ts);
    active_.erase(name);
  }

  void emit(std::string_view outcome, const Name& name, const Active& txn,
            const std::optional<Timestamp>& commit_ts) {
    builder_.start(outcome).set("txn", name);
    operations_.clear();
    for (const Operation& operation : txn.operations) {
      operations_.push_back(builder_.list({Json::string(operation.writes ? "w" : "r"),
                                           builder_.json(operation.key), builder_.json(operation.value)}));
    }
    builder_.set("ops", Json::array(operations_)).set("read_ts", txn.read_ts).set("commit_ts", commit_ts);
    steps_->take(builder_.from(origin_));
  }

  Binder binder_{schema_of<storage::Model>()};
  boost::unordered_flat_map<Name, Active> active_;
  std::uint64_t begun_ = 0;
  StepBuilder builder_;
  std::vector<Json> operations_;
  StepSink* steps_ = nullptr;
  Origin origin_;
};

}  // namespace

void add_storage_history_mapping(std::vector<MappingEntry>& mappings) {
  mappings.push_back({std::string(storage_history_name), "a Storage trace, as a history of its transactions",
                      "kvs:si", [](const Schema& model) {
                        mappings::require_history_model(storage_history_name, model);
                        return std::make_unique<StorageHistory>();
                      }});
}

}  // namespace lockstep::detail
