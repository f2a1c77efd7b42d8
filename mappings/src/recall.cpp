#include "lockstep/mapping/recall.hpp"

#include <algorithm>
#include <filesystem>

namespace lockstep::detail {
namespace {

class RuleWatcher final : public StepSink {
 public:
  explicit RuleWatcher(Origin origin) : origin_(origin) {}
  void take(const Step& step) override {
    if (step.origin == origin_) rule_line = step.rule_line;
  }

  std::uint32_t rule_line = 0;

 private:
  Origin origin_;
};

}  // namespace

bool can_reread(const std::vector<std::string>& paths, const ReadOptions& options) {
  return !options.follow && std::ranges::all_of(paths, [](const std::string& path) {
    std::error_code ignored;
    return path != "-" && std::filesystem::is_regular_file(path, ignored);
  });
}

std::optional<RecalledEvent> recall_event(const std::vector<std::string>& paths, ReadOptions options,
                                          Mapping& fresh, Origin origin) {
  if (!can_reread(paths, options)) return std::nullopt;
  options.allow_truncated = true;
  std::optional<RecalledEvent> recalled;
  RuleWatcher watcher(origin);
  try {
    const auto source = open_trace(paths, options);
    for (auto events = source->next(); !events.empty(); events = source->next()) {
      for (const Event& event : events) {
        const bool wanted = origin_of(event) == origin;
        if (recalled) return wanted ? std::nullopt : recalled;
        fresh.map(event, watcher);
        if (wanted) recalled = {to_string(event.json), watcher.rule_line};
      }
    }
  } catch (const std::exception&) {
    return recalled;  // The violation stands, whatever is wrong with the rest of the trace.
  }
  return recalled;
}

}  // namespace lockstep::detail
