#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "lockstep/model/timestamp.hpp"
#include "lockstep/model/value.hpp"

namespace lockstep {

/// Where a step came from. Models only carry it; a report turns `file` into a name. Line 0 is nowhere.
struct Origin {
  std::uint64_t line : 40 = 0;
  std::uint64_t file : 24 = 0;

  [[nodiscard]] bool known() const { return line != 0; }
  friend bool operator==(const Origin&, const Origin&) = default;
};

/// `guard`: the model does not allow the step. `update`: it does, but the state reported after it differs.
enum class Obligation { guard, update };

/// Who broke the rule. A clause that blames `input` gives an error, not a violation.
enum class Blame { engine, caller, input };

/// An earlier step that set something which the failed clause compares against.
struct Cause {
  Origin origin;
  std::string step;         ///< `commit t1 commit_ts 4`; a tab separates the action, its actor and the rest
  std::string role;         ///< `committed the version to be read`
  bool incidental = false;  ///< the violation would be the same without it, so `shrink` may drop it
};

/// One edge of the chain or cycle of transactions that forces a violation.
struct Dependency {
  std::string from;
  std::string to;
  Origin from_origin;
  Origin to_origin;
  std::string kind;  ///< `SO`, `WR`, `WW`, `RW`, or the name of an axiom
  std::string key;   ///< empty where the edge has none
  std::string why;   ///< `t2 read x = 1, which t3 overwrote with 2`
};

/// A clause of the failed guard. `holds` is empty for those after the one that failed.
struct ClauseResult {
  std::string name;
  std::string rule;
  std::optional<bool> holds;
};

/// The versions of the key that a violation concerns, oldest first, and the snapshot that read it.
struct KeyHistory {
  struct Version {
    std::string writer;
    Value value;
    std::optional<Timestamp> ts;
    Origin origin;
    bool committed = true;
    bool visible = false;  ///< the one that the reader must see
  };
  std::string key;
  std::string reader;
  std::optional<Timestamp> read_ts;
  std::vector<Version> versions;
};

/// An explanation, as data. Text, JSON, HTML and JUnit are all rendered from it.
struct Violation {
  Origin origin;
  Obligation obligation = Obligation::guard;
  Blame blame = Blame::engine;
  std::string clause;
  std::string message;
  std::string step;     ///< the refused step, in the form of Cause::step
  std::string anomaly;  ///< its usual name, where it has one
  std::string hint;     ///< an option or setting that bears on it; reports append it to the message
  std::optional<Value> expected;
  std::optional<Value> actual;
  std::vector<Cause> related;
  std::vector<Dependency> cycle;
  std::vector<ClauseResult> clauses;
  std::optional<KeyHistory> key_history;
};

// A check ends early by one of these three exceptions, from a model or from a mapping.

/// The model certainly refuses the trace.
class Refusal : public std::exception {
 public:
  explicit Refusal(Violation why) : violation(std::move(why)) {}
  [[nodiscard]] const char* what() const noexcept override { return violation.message.c_str(); }
  Violation violation;
};

/// Bad input or usage. With no origin, the report names the event that is being read, if there is one.
class BadInput : public std::runtime_error {
 public:
  explicit BadInput(const std::string& cause, Origin where = {}) : std::runtime_error(cause), origin(where) {}
  Origin origin;
};

/// Neither verdict can be given. The message says what would settle it.
class Undecided : public std::runtime_error {
 public:
  explicit Undecided(const std::string& why, Origin where = {}) : std::runtime_error(why), origin(where) {}
  Origin origin;
};

}  // namespace lockstep
