#include <fmt/format.h>

#include <charconv>

#include "command.hpp"

namespace lockstep::cli {
namespace {

template <class Number>
std::optional<Number> number_in(const Arguments& arguments, std::string_view option, std::string_view wanted) {
  if (!arguments.has(option)) return std::nullopt;
  const std::string text = arguments.text(option);
  Number number{};
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || stop != text.data() + text.size() || text.starts_with('-') || !(number <= 1.9e19)) {
    throw BadInput(fmt::format("{} must be {}, not {}", option, wanted, describe(Value::text(text))));
  }
  return number;
}

}  // namespace

std::string Arguments::text(std::string_view option) const {
  const auto found = options.find(option);
  return found == options.end() ? "" : found->second.back();
}

std::optional<std::uint64_t> Arguments::count(std::string_view option) const {
  return number_in<std::uint64_t>(*this, option, "a whole number, 0 or more");
}

std::optional<std::chrono::duration<double>> Arguments::seconds(std::string_view option) const {
  const auto number = number_in<double>(*this, option, "a number of seconds");
  return number ? std::optional(std::chrono::duration<double>(*number)) : std::nullopt;
}

GivenSettings Arguments::settings() const {
  GivenSettings settings;
  const auto found = options.find("--set");
  if (found == options.end()) return settings;
  for (const std::string& setting : found->second) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos) throw BadInput("--set takes NAME=VALUE, not " + describe(Value::text(setting)));
    settings[setting.substr(0, equals)] = setting.substr(equals + 1);
  }
  return settings;
}

}  // namespace lockstep::cli
