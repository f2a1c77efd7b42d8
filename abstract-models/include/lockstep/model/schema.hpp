#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace lockstep {

/// A model's actions and state as plain data: what decoders, mappings and `lockstep list` know of it.
struct Schema {
  struct Field {
    std::string name;
    std::string type;  ///< `name`, `value`, `timestamp`, `integer`, `boolean`, `choice`, `list` or `object`
    bool required = true;
    std::vector<std::string> choices;
  };
  struct Clause {
    std::string name;
    std::string rule;
  };
  struct Action {
    std::string name;
    std::vector<Field> fields;
    std::vector<Clause> clauses;
  };
  std::vector<Action> actions;
  std::vector<Field> state;
};

/// What `--set NAME=VALUE` may set. With no `choices` it is an integer from `least` to `most`.
struct SettingSpec {
  std::string name;
  std::string summary;
  std::string preset;  ///< empty: the setting has no value unless it is given
  std::vector<std::string> choices;
  std::int64_t least = 0;
  std::int64_t most = INT64_MAX;
};

using GivenSettings = std::map<std::string, std::string, std::less<>>;

/// The given settings, checked against their specs, with presets for the rest.
class Settings {
 public:
  Settings() = default;
  /// Throws BadInput for an unknown name or value. `owner` is the model or subject, for that message.
  Settings(std::string_view owner, const std::vector<SettingSpec>& specs, const GivenSettings& given);

  [[nodiscard]] bool has(std::string_view name) const { return values_.contains(name); }
  [[nodiscard]] const std::string& text(std::string_view name) const;
  [[nodiscard]] std::int64_t integer(std::string_view name) const;
  [[nodiscard]] const GivenSettings& all() const { return values_; }

 private:
  GivenSettings values_;
};

}  // namespace lockstep
