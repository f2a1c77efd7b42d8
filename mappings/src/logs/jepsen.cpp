#include <algorithm>
#include <array>
#include <charconv>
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
    begin_step(type == ok ? "commit" : type == fail ? "abort" : "unknown", heading_of(event));
    builder_.set("ops", type == ok || call == nullptr ? translate(op, scratch_) : call->operations);
    if (type == ok) set_times_of_commit(op, call);
    if (type == info) set_start_of_unknown(call);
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

  /// What names a transaction and its client.
  struct Heading {
    Origin origin;
    std::optional<std::int64_t> index;
    std::optional<Json> process;
  };
  /// An invocation that waits for its completion. Its views point into its own memory.
  struct Call {
    detail::Arena memory;
    Heading heading;
    Json operations;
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
    const Field op(event.json);
    call.operations = translate(op, call.memory);
    call.heading = heading_of(event);
    call.heading.process = call.memory.keep(op["process"].json());
    const Field time = op["time"];
    call.time = time.given() ? std::optional(call.memory.keep(time.json())) : std::nullopt;
    call.order = counts_[invoke];
  }

  void give_up(const Call& call, StepSink& steps) {
    ++counts_[never_completed];
    begin_step("unknown", call.heading);
    builder_.set("ops", call.operations);
    set_start_of_unknown(&call);
    steps.take(builder_.from(call.heading.origin));
  }

  void set_times_of_commit(const Field& op, const Call* call) {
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

  static Heading heading_of(const Event& event) {
    const Field op(event.json);
    const Field index = op["index"];
    return {origin_of(event), is_integer(index) ? std::optional(index.integer()) : std::nullopt,
            if_given(op["process"])};
  }

  void begin_step(std::string_view action, const Heading& heading) {
    std::array<char, 24> name{heading.index ? 'T' : 'L'};
    const std::int64_t number = heading.index.value_or(static_cast<std::int64_t>(heading.origin.line));
    const char* end = std::to_chars(name.data() + 1, name.data() + name.size(), number).ptr;
    builder_.start(action).set("txn", std::string_view(name.data(), end)).set("client", heading.process);
    builder_.set("version_order", Json::string("guess"));
  }

  /// The model's `ops`, wholly in `memory`, which is cleared first.
  Json translate(const Field& op, detail::Arena& memory) {
    const Json& value = op["value"].json();
    if (!value.is_array()) refuse_value(op, value);
    const std::span<const Json> given = value.items();
    memory.clear();
    Json* const operations = memory.allocate<Json>(given.size());
    Json* parts = memory.allocate<Json>(3 * given.size());
    for (std::size_t i = 0; i < given.size(); ++i, parts += 3) {
      if (!given[i].is_array() || given[i].items().size() != 3 || !given[i].items()[0].is_string())
        refuse_value(op, given[i]);
      translate_operation(given[i].items(), parts, memory);
      operations[i] = Json::array({parts, 3});
    }
    return Json::array({operations, given.size()});
  }

  void translate_operation(std::span<const Json> given, Json* parts, detail::Arena& memory) {
    const auto kept = [&](const Json& json) {
      return json.kind() <= Json::Kind::integer ? json : memory.keep(json);
    };
    const std::string_view kind = operation_named(keyword(given[0].text()));
    const Json& key = given[1];
    const Json& value = given[2];
    has_registers_ |= kind[0] == 'w';
    const bool empty_list = value.is_array() && value.items().empty() && kind == "r" && !has_registers_;
    parts[0] = Json::string(kind);
    parts[1] = key.is_array() || key.is_object() ? Json::string(memory.keep(to_string(key))) : kept(key);
    parts[2] = empty_list ? Json() : kept(value);
  }

  [[noreturn]] static void refuse_value(const Field& op, const Json& found) {
    const std::string function = op["f"].given() ? " of " + describe(op["f"].json()) : "";
    throw BadInput("the :value" + function +
                   " must be a transaction, such as [[:r 1 nil] [:w 1 5]], but holds " + describe(found) +
                   "; another workload needs a mapping of its own");
  }

  StepBuilder builder_;
  detail::Arena scratch_;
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
