#pragma once

#include <string>
#include <vector>

#include "toml/rules.hpp"

namespace lockstep::mappings {

/// A rule, checked against a model, with the arguments sorted out for each action that it can give.
struct BoundRule {
  struct Argument {
    std::string name;  ///< as the model spells it
    const Source* source = nullptr;
    bool required = false;
  };
  struct Action {
    Name name;
    std::vector<Argument> arguments;
  };

  const Rule* rule = nullptr;
  std::vector<Action> actions;
  std::vector<Argument> state;
};

/// Throws BadInput for an action, argument, field of state or constant that the model does not have.
BoundRule bind_rule(const RuleFile& file, const Rule& rule, const Schema& model);

/// For the report: `txn_start -> begin`.
std::string describe(const BoundRule& bound);

}  // namespace lockstep::mappings
