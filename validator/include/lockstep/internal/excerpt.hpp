#pragma once

#include <deque>
#include <string>
#include <vector>

#include "lockstep/check.hpp"

namespace lockstep {

/// The part of a trace that bears on its report: the cited steps and those round them, or the first few.
struct Excerpt {
  struct Entry {
    Origin origin;
    std::uint64_t number = 0;  ///< among all steps, from 0
    std::string step;          ///< as JSON
    std::string event;         ///< as JSON, where a mapping made the step of it
    std::uint32_t rule_line = 0;
  };
  std::vector<Entry> entries;
};

/// Reads the trace again, through its mapping but past the model.
Excerpt excerpt_of_files(const Catalog& catalog, const CheckOptions& options,
                         const std::vector<std::string>& paths, const Report& report);

Excerpt excerpt_of_lines(const std::vector<std::string>& lines, const Report& report);

/// The last steps of a trace that can be read only once.
class RecentSteps {
 public:
  void add(const Step& step);
  [[nodiscard]] Excerpt excerpt(const Report& report) const;

 private:
  std::deque<Excerpt::Entry> entries_;
  std::uint64_t count_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace lockstep
