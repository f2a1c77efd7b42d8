#include <array>

#include "lockstep/mapping/field.hpp"
#include "lockstep/mapping/step_builder.hpp"
#include "logs/logs.hpp"

namespace lockstep::mappings {
namespace {

class Chronos final : public Mapping {
 public:
  void map(const Event& event, StepSink& steps) override {
    const Field txn(event.json);
    builder_.start("commit").set("txn", txn["tid"].json()).set("client", txn["sid"].json());
    operations_.clear();
    for (const Json& operation : txn["ops"].items())
      operations_.push_back(translate(Field(operation, "ops")));
    builder_.set("ops", Json::array(operations_)).set("read_ts", timestamp(txn["sts"]));
    if (const Field commit = txn["cts"]; commit.given()) builder_.set("commit_ts", timestamp(commit));
    ++transactions_;
    steps.take(builder_.from(event));
  }

  [[nodiscard]] MappingSummary summary() const override {
    return {{{"transaction -> commit", 0, transactions_}}};
  }

 private:
  Json translate(const Field& operation) {
    const std::string_view kind = operation_named(operation["t"].text());
    const Field value = operation["v"];
    const bool found_nothing = kind == "r" && !value.given();
    return builder_.list({Json::string(kind), operation["k"].json(), found_nothing ? Json() : value.json()});
  }

  Json timestamp(const Field& clock) {
    if (!clock.json().is_object()) return clock.json();
    return builder_.list({clock["p"].json(), clock["l"].json()});
  }

  StepBuilder builder_;
  std::vector<Json> operations_;
  std::uint64_t transactions_ = 0;
};

}  // namespace

MappingEntry chronos_mapping() {
  return {"chronos", "Transactions with start and commit timestamps, as Chronos reads them", "si:session",
          [](const Schema& model) -> std::unique_ptr<Mapping> {
            require_history_model("chronos", model);
            return std::make_unique<Chronos>();
          }};
}

}  // namespace lockstep::mappings
