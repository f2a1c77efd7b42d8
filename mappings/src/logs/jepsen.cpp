#include <algorithm>
#include <array>
#include <unordered_map>

#include "lockstep/mapping/field.hpp"
#include "lockstep/mapping/step_builder.hpp"
#include "lockstep/model/spelling.hpp"
#include "logs/logs.hpp"

namespace lockstep::mappings {
namespace {

// Some exports to JSON keep a keyword's colon.
std::string_view keyword(std::string_view text) { return text.substr(text.starts_with(':') ? 1 : 0); }

bool is_integer(const Field& field) { return field.given() && field.json().kind() == Json::Kind::integer; }

std::optional<Json> if_given(const Field& field) {
  return field.given() ? std::optional(field.json()) : std::nullopt;
}

/// Pairs each invocation with its completion, and gives one step for the two.
class Jepsen final : public Mapping {
 public:
  void map(const Event& event, StepSink& steps) override {
    const Field op(event.json);
    const Field process = op["process"];
    if (process.given() && process.json().is_string() &&
        detail::equal_ignoring_case(keyword(process.text()), "nemesis")) {
      ++counts_[nemesis];
      return;
    }
    constexpr std::array<std::string_view, 4> types{"invoke", "ok", "fail", "info"};
    const std::size_t type = decode_choice(Json::string(keyword(op["type"].text())), "type", types);
    ++counts_[type];
    if (type == invoke) return open(event, process.name(), steps);

    // A history may have been filtered down to its completions.
    const auto found = process.given() ? calls_.find(process.name()) : calls_.end();
    const Call* call = found != calls_.end() ? &found->second : nullptr;
    if (type == ok) {
      commit(event, call);
    } else {
      begin_step(type == fail ? "abort" : "unknown", event,
                 call != nullptr ? call->value : op["value"].json());
      if (type == info) set_start_of_unknown(call);
    }
    steps.take(builder_.from(event));
    if (call != nullptr) spare_ = calls_.extract(found);
  }

  void finish(StepSink& steps) override {
    std::vector<const Call*> open_calls;
    open_calls.reserve(calls_.size());
    for (const auto& [process, call] : calls_) open_calls.push_back(&call);
    std::ranges::sort(open_calls, {}, &Call::order);
    for (const Call* call : open_calls) give_up(*call, steps);
    calls_.clear();
  }

  [[nodiscard]] MappingSummary summary() const override {
    MappingSummary summary{{{"invoke", 0, counts_[invoke]},
                            {"ok -> commit", 0, counts_[ok]},
                            {"fail -> abort", 0, counts_[fail]},
                            {"info -> unknown", 0, counts_[info]},
                            {"no completion -> unknown", 0, counts_[never_completed]},
                            {"nemesis -> stutter", 0, counts_[nemesis]}}};
    if (used_times_ && used_timestamps_) {
      summary.warnings.emplace_back(
          "some transactions have :start-timestamp or :commit-timestamp and earlier ones only :time; "
          "a real-time model compares the two clocks");
    }
    return summary;
  }

 private:
  enum Kind : std::size_t { invoke, ok, fail, info, never_completed, nemesis, kinds };

  struct Call {
    detail::Arena memory;
    Event event;
    Json value;
    std::optional<Json> time;
    std::uint64_t order = 0;
  };
  using Calls = std::unordered_map<Name, Call>;

  void open(const Event& event, const Name& process, StepSink& steps) {
    auto found = calls_.find(process);
    if (found != calls_.end()) {
      give_up(found->second, steps);
    } else if (spare_) {
      spare_.key() = process;
      found = calls_.insert(std::move(spare_)).position;
    } else {
      found = calls_.try_emplace(process).first;
    }
    Call& call = found->second;
    call.memory.clear();
    call.event = {call.memory.keep(event.json), event.line, event.file};
    const Field op(call.event.json);
    call.value = op["value"].json();
    call.time = if_given(op["time"]);
    call.order = counts_[invoke];
    for (const Json& operation : operations_of(op, call.value)) {
      if (kind_of(op, operation) == "w") has_registers_ = true;
    }
  }

  void give_up(const Call& call, StepSink& steps) {
    ++counts_[never_completed];
    begin_step("unknown", call.event, call.value);
    set_start_of_unknown(&call);
    steps.take(builder_.from(call.event));
  }

  void commit(const Event& event, const Call* call) {
    const Field op(event.json);
    begin_step("commit", event, op["value"].json());
    const Field started = op["start-timestamp"];
    const Field committed = op["commit-timestamp"];
    builder_.set("commit_ts", if_given(committed));
    if (is_integer(started) || is_integer(committed)) {
      used_timestamps_ = true;
      builder_.set("start", if_given(started)).set("end", if_given(committed));
    } else if (!used_timestamps_ && op["time"].given()) {
      used_times_ = true;
      builder_.set("start", call != nullptr ? call->time : std::nullopt).set("end", op["time"].json());
    }
  }

  // Its :time is of use only where that is the clock of the commits.
  void set_start_of_unknown(const Call* call) {
    if (call != nullptr && used_times_ && !used_timestamps_) builder_.set("start", call->time);
  }

  void begin_step(std::string_view action, const Event& event, const Json& value) {
    const Field op(event.json);
    const Field index = op["index"];
    const std::string name =
        is_integer(index) ? 'T' + std::to_string(index.integer()) : 'L' + std::to_string(event.line);
    builder_.start(action).set("txn", name).set("client", if_given(op["process"]));
    operations_.clear();
    for (const Json& operation : operations_of(op, value)) operations_.push_back(translate(op, operation));
    builder_.set("ops", Json::array(operations_)).set("version_order", Json::string("guess"));
  }

  Json translate(const Field& op, const Json& operation) {
    const std::string_view kind = kind_of(op, operation);
    const Json& key = operation.items()[1];
    const Json& value = operation.items()[2];
    if (kind == "w") has_registers_ = true;
    const bool empty_list = kind == "r" && !has_registers_ && value.is_array() && value.items().empty();
    return builder_.list({Json::string(kind),
                          key.is_array() || key.is_object() ? builder_.json(to_string(key)) : key,
                          empty_list ? Json() : value});
  }

  static std::span<const Json> operations_of(const Field& op, const Json& value) {
    if (!value.is_array()) refuse_value(op, value);
    return value.items();
  }

  static std::string_view kind_of(const Field& op, const Json& operation) {
    if (!operation.is_array() || operation.items().size() != 3 || !operation.items()[0].is_string()) {
      refuse_value(op, operation);
    }
    return operation_named(keyword(operation.items()[0].text()));
  }

  [[noreturn]] static void refuse_value(const Field& op, const Json& found) {
    const std::string function = op["f"].given() ? " of " + describe(op["f"].json()) : "";
    throw BadInput("the :value" + function +
                   " must be a transaction, such as [[:r 1 nil] [:w 1 5]], but holds " + describe(found) +
                   "; another workload needs a mapping of its own");
  }

  StepBuilder builder_;
  std::vector<Json> operations_;
  Calls calls_;
  Calls::node_type spare_;  ///< the last completed call, whose memory the next one takes
  std::array<std::uint64_t, kinds> counts_{};
  bool has_registers_ = false;
  bool used_times_ = false;
  bool used_timestamps_ = false;
};

}  // namespace

MappingEntry jepsen_mapping() {
  return {"jepsen", "Jepsen histories of register or list-append transactions, in EDN or JSON", "kvs:si",
          [](const Schema& model) -> std::unique_ptr<Mapping> {
            require_history_model("jepsen", model);
            return std::make_unique<Jepsen>();
          }};
}

}  // namespace lockstep::mappings
