#include "report/json_writer.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace lockstep {

std::string json_text(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
}

std::string json_value(const Value& value) {
  // Outside its strings the notation is ASCII, so each run of other bytes can be escaped where it stands.
  const std::string notation = to_string(value);
  const auto is_ascii = [](unsigned char c) { return c < 0x7f; };
  std::string out;
  for (auto at = notation.begin(); at != notation.end();) {
    const auto run = std::find_if_not(at, notation.end(), is_ascii);
    out.append(at, run);
    at = std::find_if(run, notation.end(), is_ascii);
    const std::string escaped = json_text(std::string(run, at));
    out.append(escaped, 1, escaped.size() - 2);
  }
  return out;
}

std::string json_list(const std::vector<std::string>& items) {
  std::string out = "[";
  for (const std::string& item : items) out.append(out.size() > 1 ? "," : "").append(item);
  return out + ']';
}

}  // namespace lockstep
