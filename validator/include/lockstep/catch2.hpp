#pragma once

// Catch2 2 matchers for a Report. A failed match prints the whole explanation.

#include <catch2/catch.hpp>
#include <string>
#include <utility>

#include "lockstep/report.hpp"

template <>
struct Catch::StringMaker<lockstep::Report> {
  static std::string convert(const lockstep::Report& report) { return lockstep::render_text(report); }
};

namespace lockstep {

/// Matches a pass. A check of nothing is not one.
class Refines : public Catch::MatcherBase<Report> {
 public:
  bool match(const Report& report) const override { return report.verdict == Verdict::refines; }
  std::string describe() const override { return "refines its model"; }
};

/// Matches a violation: of this clause, if one is named. An error is not one.
class Violates : public Catch::MatcherBase<Report> {
 public:
  explicit Violates(std::string clause = "") : clause_(std::move(clause)) {}

  bool match(const Report& report) const override {
    if (report.verdict != Verdict::violation) return false;
    return clause_.empty() || (report.violation && report.violation->clause == clause_);
  }
  std::string describe() const override { return "violates " + (clause_.empty() ? "its model" : clause_); }

 private:
  std::string clause_;
};

}  // namespace lockstep
