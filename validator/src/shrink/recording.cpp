#include "shrink/recording.hpp"

#include <fmt/format.h>

#include "lockstep/ingest/names.hpp"
#include "report/fields.hpp"

namespace lockstep::shrinking {

/// Records the events of a source, and hands them on renumbered.
class Recording::Source : public EventSource {
 public:
  Source(Recording& into, const std::vector<std::string>& paths, const ReadOptions& options)
      : into_(into), source_(open_trace(paths, options)) {}

  std::span<const Event> next() override {
    batch_.clear();
    for (const Event& event : source_->next()) {
      into_.record(event);
      batch_.push_back({event.json, into_.size(), 0});
    }
    return batch_;
  }
  void confirm_order() override { source_->confirm_order(); }
  [[nodiscard]] ReadStatus status() const override {
    ReadStatus status = source_->status();
    if (status.cut_off) ++status.cut_off->file;
    return status;
  }

 private:
  Recording& into_;
  std::unique_ptr<EventSource> source_;
  std::vector<Event> batch_;
};

Recording::Recording(const Catalog& catalog, const CheckOptions& options,
                     const std::vector<std::string>& paths)
    : names_(detail::names_of_paths(paths)) {
  std::vector<std::string> files = names_;
  files.emplace(files.begin(), numbered_file);
  CheckOptions observed = options;
  observed.observer = [this](const Step& step) { note(step); };
  Check check(catalog, observed, files);
  Source source(*this, paths, options.read);
  check.drain(source);
  report_ = check.finish();
  report_.files = names_;
  report_.message = with_true_places(report_.message);
  for (std::string& warning : report_.warnings) warning = with_true_places(warning);
}

void Recording::record(const Event& event) {
  constexpr std::size_t block_size = 4 << 20;
  if (blocks_.empty() || blocks_.back().size() > block_size)
    blocks_.emplace_back().reserve(block_size + 4096);
  std::string& block = blocks_.back();
  const std::size_t offset = block.size();
  // A part of the trace has gaps by design, so the hooks' numbering must go.
  const auto members = event.json.members();
  const bool numbered = !members.empty() && members.front().name == "lockstep_seq";
  append_json(block, Json::object(members.subspan(numbered ? 1 : 0)));
  events_.push_back({static_cast<std::uint32_t>(blocks_.size() - 1),
                     static_cast<std::uint32_t>(offset),
                     static_cast<std::uint32_t>(block.size() - offset),
                     {},
                     origin_of(event)});
}

void Recording::note(const Step& step) {
  if (!step.origin.known() || step.origin.line > events_.size()) return;
  Facts& facts = events_[step.origin.line - 1].facts;
  facts.stepped = true;
  if (const Json* txn = first_field(step.json, {"txn"})) {
    facts.txn =
        static_cast<std::uint32_t>(hash_value(txn->is_string() ? Name(txn->text()) : Name(to_string(*txn)))) |
        1;
  }
  const Json* action = first_field(step.json, {"event"});
  if (action == nullptr || !action->is_string()) return;
  const auto is = [&](std::string_view name) {
    return action->text().size() == name.size() && detail::equal_ignoring_case(action->text(), name);
  };
  facts.begins = facts.begins || is("begin");
  facts.writes = facts.writes || is("write");
  facts.ends = facts.ends || is("commit") || is("abort") || is("unknown");
}

std::string_view Recording::text(std::size_t event) const {
  const Recorded& recorded = events_[event];
  return std::string_view(blocks_[recorded.block]).substr(recorded.offset, recorded.size);
}

std::string Recording::place(std::size_t event) const {
  const Origin origin = events_[event].origin;
  return fmt::format("{}:{}", names_[origin.file], std::uint64_t{origin.line});
}

std::string Recording::with_true_places(std::string message) const {
  for (std::size_t at = 0; (at = message.find(numbered_file, at)) != std::string::npos;) {
    const char* digits = message.c_str() + at + numbered_file.size() + 1;
    char* end = nullptr;
    const std::size_t line = std::string_view(message).substr(at + numbered_file.size()).starts_with(':')
                                 ? std::strtoull(digits, &end, 10)
                                 : 0;
    if (line == 0 || line > size()) {
      message.erase(at, message.find_first_not_of(", and", at + numbered_file.size()) - at);
      continue;
    }
    message.replace(at, static_cast<std::size_t>(end - message.c_str()) - at, place(line - 1));
    at += place(line - 1).size();
  }
  return message;
}

}  // namespace lockstep::shrinking
