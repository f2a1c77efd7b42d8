#include <fmt/format.h>

#include <charconv>

#include "command.hpp"
#include "lockstep/model/spelling.hpp"

namespace lockstep::cli {
namespace {

template <class Number>
std::optional<Number> number_in(const Arguments& arguments, std::string_view option,
                                std::string_view wanted) {
  if (!arguments.has(option)) return std::nullopt;
  const std::string text = arguments.text(option);
  Number number{};
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || stop != text.data() + text.size() || text.starts_with('-') ||
      !(number <= 1.9e19)) {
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

std::optional<std::uint64_t> Arguments::bytes(std::string_view option) const {
  if (!has(option)) return std::nullopt;
  const std::string given = text(option);
  const char* const end = given.data() + given.size();
  double size = 0;
  const std::string_view unit(std::from_chars(given.data(), end, size).ptr, end);
  for (const std::string prefix : {"K", "M", "G", "T"}) {
    size *= 1024;
    for (const char* suffix : {"", "B", "iB"}) {
      if (size > 0 && size < 1e19 && detail::equal_ignoring_case(unit, prefix + suffix))
        return static_cast<std::uint64_t>(size);
    }
  }
  throw BadInput(
      fmt::format("{} must be a size such as 500M or 2G, not {}", option, describe(Value::text(given))));
}

GivenSettings Arguments::settings(std::string_view option) const {
  GivenSettings settings;
  const auto found = options.find(option);
  if (found == options.end()) return settings;
  for (const std::string& setting : found->second) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos)
      throw BadInput(std::string(option) + " takes NAME=VALUE, not " + describe(Value::text(setting)));
    settings[setting.substr(0, equals)] = setting.substr(equals + 1);
  }
  return settings;
}

}  // namespace lockstep::cli
