#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "lockstep/model/schema.hpp"
#include "lockstep/model/spelling.hpp"
#include "lockstep/model/violation.hpp"

namespace lockstep {
namespace {

std::string checked_setting(const SettingSpec& spec, const std::string& value) {
  if (!spec.choices.empty()) {
    for (const std::string& choice : spec.choices) {
      if (detail::equal_ignoring_case(choice, value)) return choice;
    }
    throw BadInput(fmt::format("--set {}: {}", spec.name, detail::unknown("value", value, spec.choices)));
  }
  std::int64_t number = 0;
  const char* end = value.data() + value.size();
  const auto [stop, error] = std::from_chars(value.data(), end, number);
  if (error != std::errc() || stop != end || number < spec.least || number > spec.most) {
    const std::string most = spec.most == INT64_MAX ? "up" : fmt::format("to {}", spec.most);
    throw BadInput(fmt::format("--set {} must be a whole number from {} {}, not {}", spec.name, spec.least,
                               most, describe(Value::text(value))));
  }
  return std::to_string(number);
}

}  // namespace

Settings::Settings(std::string_view owner, const std::vector<SettingSpec>& specs,
                   const GivenSettings& given) {
  std::vector<std::string> names;
  for (const SettingSpec& spec : specs) {
    names.push_back(spec.name);
    if (!spec.preset.empty()) values_[spec.name] = spec.preset;
  }
  for (const auto& [name, value] : given) {
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end())
      throw BadInput(fmt::format("{}: {}", owner, detail::unknown("setting", name, names)));
    values_[name] = checked_setting(specs[found - names.begin()], value);
  }
}

const std::string& Settings::text(std::string_view name) const {
  const auto found = values_.find(name);
  if (found == values_.end()) throw BadInput(fmt::format("--set {}=VALUE is required", name));
  return found->second;
}

std::int64_t Settings::integer(std::string_view name) const { return std::stoll(text(name)); }

}  // namespace lockstep
