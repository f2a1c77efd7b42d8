#include "report/wording.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lockstep/model/spelling.hpp"

namespace lockstep {

std::string to_string(Verdict verdict) {
  constexpr std::array<const char*, 4> names{"refines", "violation", "error", "inconclusive"};
  return names.at(static_cast<std::size_t>(verdict));
}

Verdict worse(Verdict a, Verdict b) {
  if (a == Verdict::refines) return b;
  return b == Verdict::refines ? a : std::min(a, b);
}

std::string Report::place(Origin origin) const {
  return fmt::format("{}:{}", origin.file < files.size() ? files[origin.file] : "trace",
                     std::uint64_t{origin.line});
}

std::array<std::string, 3> step_parts(std::string_view step) {
  std::array<std::string, 3> parts;
  std::size_t part = 0;
  for (const char c : step) {
    if (c == '\t' && part < 2) {
      ++part;
    } else {
      parts.at(part) += c == '\t' ? ' ' : c;
    }
  }
  return parts;
}

std::string step_on_one_line(std::string_view step) {
  std::string line;
  for (const std::string& part : step_parts(step)) line += (line.empty() || part.empty() ? "" : " ") + part;
  return line;
}

std::string full_message(const Report& report) {
  if (!report.violation) return report.message;
  const Violation& violation = *report.violation;
  return violation.hint.empty() ? violation.message : violation.message + "; " + violation.hint;
}

std::string named_message(const Violation& violation) {
  const bool named =
      violation.anomaly.empty() || violation.message.find(violation.anomaly) != std::string::npos;
  return named ? violation.message : violation.anomaly + ": " + violation.message;
}

std::string trace_name(const Report& report) {
  const auto& files = report.files;
  if (files.empty()) return report.model;
  return files.size() <= 3 ? detail::listed(files)
                           : fmt::format("{} and {} more", files.front(), files.size() - 1);
}

std::string obligation_label(const Report& report, const Violation& violation) {
  return fmt::format("{}, {} {}", report.model,
                     violation.obligation == Obligation::guard ? "guard" : "update", violation.clause);
}

std::string blame_sentence(const Report& report, const Violation& violation) {
  if (violation.blame == Blame::caller) return "The caller broke the contract; the engine may be sound.";
  const std::string wrong = violation.obligation == Obligation::update ? "The engine's state is wrong"
                                                                       : "The engine's answer is wrong";
  return wrong + (report.model == "storage" ? "; the caller kept the contract." : ".");
}

std::string pass_summary(const Report& report) {
  if (!report.message.empty()) return report.message;
  return fmt::format("{}, {} and {} checked", detail::counted(report.events, "event"),
                     detail::counted(report.steps, "step"),
                     detail::counted(report.state_checks, "state comparison"));
}

std::string cell_text(const Value& value) {
  if (const auto text = value.as_text()) return std::string(*text);
  if (const auto number = value.as_integer(); number && *number >= 0) {
    return fmt::format("{}", fmt::group_digits(static_cast<std::uint64_t>(*number)));
  }
  return value.is_none() ? "" : to_string(value);
}

std::vector<Cause> causes_in_order(const Violation& violation) {
  std::vector<Cause> causes = violation.related;
  const auto place = [](const Cause& c) {
    return std::pair<std::uint64_t, std::uint64_t>(c.origin.file, c.origin.line);
  };
  std::stable_sort(causes.begin(), causes.end(),
                   [&](const Cause& a, const Cause& b) { return place(a) < place(b); });
  return causes;
}

}  // namespace lockstep
