#pragma once

#include <concepts>
#include <initializer_list>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "lockstep/ingest/arena.hpp"
#include "lockstep/mapping/mapping.hpp"

namespace lockstep {

/// Builds steps one after another, reusing its memory:
///
///   steps.take(builder.start("write").set("txn", txn).set("key", "k").set("value", 5).from(event));
///
/// Texts are copied. The names of actions and fields, and any Json, must live until the step is taken.
class StepBuilder {
 public:
  /// Begins a step, and ends the life of the last one and of all that `json` and `list` returned.
  StepBuilder& start(std::string_view action) {
    arena_.clear();
    members_.clear();
    state_.clear();
    return set("event", Json::string(action));
  }

  /// Adds a field, of any type that `json` takes. An empty optional leaves the field out.
  template <class T>
  StepBuilder& set(std::string_view name, const T& value) {
    add(members_, name, value);
    return *this;
  }
  /// The same for a field of the state that the implementation reports after the step.
  template <class T>
  StepBuilder& state(std::string_view name, const T& value) {
    add(state_, name, value);
    return *this;
  }

  /// The finished step. Call it once for each `start`.
  Step from(Origin origin) {
    if (!state_.empty()) members_.push_back({"state", Json::object(state_)});
    return {Json::object(members_), origin};
  }
  Step from(const Event& event) { return from(origin_of(event)); }

  static Json json(const Json& given) { return given; }
  template <std::integral Integer>
  static Json json(Integer number) {
    if constexpr (std::same_as<Integer, bool>) {
      return Json::boolean(number);
    } else if constexpr (std::is_signed_v<Integer>) {
      return Json::integer(number);
    } else {
      return Json::unsigned_integer(number);
    }
  }
  Json json(std::string_view text) { return Json::string(arena_.keep(text)); }
  Json json(const Name& name) { return json(name.text()); }
  Json json(const Value& value);
  Json json(const Timestamp& ts) { return ts.low == 0 ? json(ts.high) : list({json(ts.high), json(ts.low)}); }

  Json list(std::span<const Json> items) { return Json::array(arena_.keep(items)); }
  Json list(std::initializer_list<Json> items) { return list(std::span(items.begin(), items.size())); }

 private:
  template <class T>
  void add(std::vector<Member>& members, std::string_view name, const T& value) {
    members.push_back({name, json(value)});
  }
  template <class T>
  void add(std::vector<Member>& members, std::string_view name, const std::optional<T>& value) {
    if (value) add(members, name, *value);
  }

  detail::Arena arena_;
  std::vector<Member> members_;
  std::vector<Member> state_;
};

}  // namespace lockstep
