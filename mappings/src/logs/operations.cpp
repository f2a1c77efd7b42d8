#include <algorithm>
#include <array>

#include "lockstep/model/spelling.hpp"
#include "logs/logs.hpp"

namespace lockstep::mappings {

std::string_view other_operation_named(std::string_view word) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> spellings{
      {{"r", "r"}, {"w", "w"}, {"append", "append"}, {"read", "r"}, {"write", "w"}, {"a", "append"}}};
  for (const auto& [spelling, operation] : spellings) {
    if (detail::equal_ignoring_case(word, spelling)) return operation;
  }
  throw BadInput(detail::unknown("operation", word, {"r", "w", "append"}));
}

void require_history_model(std::string_view mapping, const Schema& model) {
  for (const Schema::Action& action : model.actions) {
    if (std::ranges::count(action.fields, "ops", &Schema::Field::name) > 0) return;
  }
  throw BadInput("the mapping " + std::string(mapping) +
                 " gives a history of transactions, which needs a kvs:, si: or isolation: model");
}

}  // namespace lockstep::mappings
