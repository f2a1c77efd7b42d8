#include "explore/facts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace lockstep::exploring {
namespace {

Value setting_value(const std::string& text) {
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? Value::integer(number)
                                                                  : Value::text(text);
}

}  // namespace

void add_count(Report& report, const std::string& name, std::uint64_t count) {
  std::string label = name;
  std::ranges::replace(label, '_', ' ');
  report.facts.push_back({name, label, Value::integer(count)});
}

void add_real(Report& report, const std::string& name, const std::string& label, double number) {
  const std::string digits = fmt::format("{:.3g}", number);
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  report.facts.push_back({name, label, Value::real(number)});
}

void add_subject(Report& report, const std::string& subject, const Settings& settings) {
  std::vector<std::pair<std::string, Value>> bounds;
  for (const auto& [name, text] : settings.all()) bounds.emplace_back(name, setting_value(text));
  report.facts.push_back({"subject", "", Value::text(subject)});
  report.facts.push_back({"bounds", "", Value::record(std::move(bounds))});
}

std::string describe_settings(const GivenSettings& settings) {
  std::string text;
  for (const auto& [name, value] : settings)
    text += fmt::format("{}{}={}", text.empty() ? "" : " ", name, value);
  return text;
}

std::string describe_limit(Limit limit) {
  switch (limit) {
    case Limit::time:
      return "the time limit was reached";
    case Limit::memory:
      return "the memory limit was reached";
    case Limit::depth:
      return "the depth limit was reached";
    case Limit::interrupted:
      break;
  }
  return "it was interrupted";
}

std::string remedy_for(Limit limit) {
  switch (limit) {
    case Limit::time:
      return "raise --timeout or lower a bound";
    case Limit::memory:
      return "raise --memory or lower a bound";
    case Limit::depth:
      return "raise --depth or leave it out";
    case Limit::interrupted:
      break;
  }
  return "let it run to its end";
}

}  // namespace lockstep::exploring
