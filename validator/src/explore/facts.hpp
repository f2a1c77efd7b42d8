#pragma once

#include <cstdint>
#include <string>

#include "explore/limits.hpp"
#include "lockstep/model/schema.hpp"
#include "lockstep/report.hpp"

// What the reports of `explore` and `generate` share.

namespace lockstep::exploring {

/// A count whose label in the text is its name, with spaces.
void add_count(Report& report, const std::string& name, std::uint64_t count);
/// To three significant digits.
void add_real(Report& report, const std::string& name, const std::string& label, double number);
void add_subject(Report& report, const std::string& subject, const Settings& settings);

/// `keys=2 txns=3`.
std::string describe_settings(const GivenSettings& settings);
/// `the time limit was reached`.
std::string describe_limit(Limit limit);
/// `raise --timeout`.
std::string remedy_for(Limit limit);

}  // namespace lockstep::exploring
