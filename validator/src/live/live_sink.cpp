#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "live/event_view.hpp"
#include "live/site_log.hpp"
#include "lockstep/live.hpp"
#include "quote.hpp"

namespace lockstep {
namespace {

std::filesystem::path new_temporary_trace() {
  constexpr std::string_view suffix = ".jsonl";
  std::error_code error;
  std::string path =
      (std::filesystem::temp_directory_path(error) / "lockstep-live-XXXXXX").string().append(suffix);
  const int file = mkstemps(path.data(), suffix.size());
  if (file < 0)
    throw hooks::Error(fmt::format("cannot create {}: {}", path, std::generic_category().message(errno)));
  ::close(file);
  return path;
}

std::string shell_word(std::string_view word) {
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("/._-:=").find(c) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, plain)) return std::string(word);
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

std::string command_to_recheck(const CheckOptions& options, const std::string& trace) {
  std::string command = "lockstep check " + shell_word(trace);
  if (!options.mapping.empty()) command += " --mapping " + shell_word(options.mapping);
  if (!options.model.empty()) command += " --model " + shell_word(options.model);
  for (const auto& [name, value] : options.settings)
    command += " --set " + shell_word(fmt::format("{}={}", name, value));
  if (!options.initial_value.is_none())
    command += " --initial-value " + shell_word(to_string(options.initial_value));
  if (options.clock_error != 0) command += fmt::format(" --clock-error {}", options.clock_error);
  return command;
}

}  // namespace

class LiveSink::Run {
 public:
  Run(LiveOptions options, Catalog catalog)
      : options_(validated(std::move(options), catalog)),
        catalog_(std::move(catalog)),
        path_((options_.trace.empty() ? new_temporary_trace() : options_.trace).string()),
        file_(path_, true),
        check_(catalog_, options_.check, {path_}) {}

  void take(const hooks::Event& event, hooks::Site site) {
    if (report_) return;
    const std::string_view line = file_.append(event);
    sites_.add(site);
    ++lines_;
    try {
      if (line.empty()) throw ReadError("no memory for the event");
      if (check_.feed({view_.of(event, line), lines_})) return;
    } catch (const ReadError& error) {
      return conclude({.files = {path_}, .message = fmt::format("{}:{}: {}", path_, lines_, error.what())},
                      site);
    }
    conclude(check_.finish(), site);
  }

  void flush() { file_.flush(); }

  void finish() {
    if (!report_) conclude(check_.finish(), {});
  }

  void close() {
    finish();
    file_.close();
  }

  [[nodiscard]] const Report& report() const {
    if (!report_) throw std::logic_error("a live check has no report until its recorder is closed");
    return *report_;
  }

 private:
  /// A check of nothing shows whether the options are good, before the engine has started.
  static LiveOptions validated(LiveOptions options, const Catalog& catalog) {
    options.check.live = true;
    const Report report = Check(catalog, options.check, {""}).finish();
    if (report.verdict == Verdict::error) throw hooks::Error(report.message);
    return options;
  }

  void conclude(Report report, hooks::Site running_hook) {
    report_ = std::move(report);
    const bool saved = close_file();
    if (saved) quote_mapped_event(*report_, catalog_, options_.check, {path_});
    if (report_->verdict == Verdict::violation || report_->verdict == Verdict::error) {
      const hooks::Site site =
          report_->violation ? sites_.of_line(report_->violation->origin.line) : running_hook;
      return react({explain(site, saved), *report_, site});
    }
    if (report_->verdict == Verdict::inconclusive) std::fputs(render_text(*report_).c_str(), stderr);
    std::error_code ignored;
    if (options_.trace.empty()) std::filesystem::remove(path_, ignored);
  }

  bool close_file() {
    try {
      file_.close();
      return true;
    } catch (const hooks::Error&) {
      return false;
    }
  }

  [[nodiscard]] std::string explain(hooks::Site site, bool saved) const {
    std::string text = render_text(*report_);
    if (site.file != nullptr)
      text += fmt::format("The event came from the hook at {}:{}.\n", site.file, site.line);
    if (!saved) return text + "Its trace could not be saved whole.\n";
    return text + fmt::format("Its trace is saved: {}\n", command_to_recheck(options_.check, path_));
  }

  void react(const LiveFailure& failure) const {
    std::fputs(failure.what(), stderr);
    if (options_.callback) return options_.callback(failure);
    if (options_.on_failure == OnFailure::throw_exception) throw LiveFailure(failure);
    if (options_.on_failure == OnFailure::abort) std::abort();
  }

  const LiveOptions options_;
  const Catalog catalog_;
  const std::string path_;
  hooks::detail::BufferedFile file_;
  Check check_;
  live::EventView view_;
  live::SiteLog sites_;
  std::uint64_t lines_ = 0;
  std::optional<Report> report_;
};

LiveSink::LiveSink(LiveOptions options, Catalog catalog)
    : run_(std::make_unique<Run>(std::move(options), std::move(catalog))) {}
LiveSink::~LiveSink() = default;

const Report& LiveSink::report() const { return run_->report(); }
void LiveSink::take(const hooks::Event& event, hooks::Site site) { run_->take(event, site); }
void LiveSink::flush() { run_->flush(); }
void LiveSink::at_exit() { run_->finish(); }
void LiveSink::close() { run_->close(); }

}  // namespace lockstep
