#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <future>
#include <mutex>
#include <thread>

#include "lockstep/mapping/recall.hpp"
#include "lockstep/model/spelling.hpp"
#include "operands.hpp"
#include "output.hpp"
#include "report_files.hpp"

namespace lockstep::cli {
namespace {

using Trace = std::vector<std::string>;

std::vector<Trace> traces_in(const std::vector<std::string>& files, const ReadOptions& read) {
  if (std::count(files.begin(), files.end(), "-") > 1)
    throw BadInput("standard input, -, can be read only once");
  if (!read.merge_by.empty()) return {files};
  if (read.follow && files.size() > 1)
    throw BadInput("--follow takes one trace; add --merge-by if the files are one");
  std::vector<Trace> traces;
  traces.reserve(files.size());
  for (const std::string& file : files) traces.push_back({file});
  return traces;
}

/// Checks traces on several threads, and prints their reports in the order of the arguments.
class Batch {
 public:
  Batch(const Invocation& invocation, CheckOptions options, std::vector<Trace> traces, bool wants_excerpts)
      : catalog_(with_mapping_loaded(invocation.catalog, options.mapping)),
        options_(std::move(options)),
        traces_(std::move(traces)),
        as_json_(invocation.arguments.has("--json")),
        wants_excerpts_(wants_excerpts),
        reports_(traces_.size()),
        excerpts_(traces_.size()),
        done_(traces_.size()) {}

  void run(std::size_t jobs) {
    jobs = std::min(jobs, traces_.size());
    options_.read.parse_ahead = jobs == 1;
    if (traces_.size() == 1) options_.progress = progress_of_reading(progress_);
    std::vector<std::future<void>> workers;
    for (std::size_t job = 1; job < jobs; ++job)
      workers.push_back(std::async(std::launch::async, [this] { work(); }));
    work();
    for (std::future<void>& worker : workers) worker.get();
    progress_.clear();
    if (traces_.size() > 1 && !as_json_) print(render_summary(reports_));
  }

  [[nodiscard]] const std::vector<Report>& reports() const { return reports_; }

  const std::vector<Excerpt>& excerpts() {
    if (!wants_excerpts_) return excerpts_;
    options_.read.stop = nullptr;
    for (const std::size_t i : reports_shown_in_full(reports_)) {
      if (detail::can_reread(traces_[i], options_.read))
        excerpts_[i] = excerpt_of_files(catalog_, options_, traces_[i], reports_[i]);
    }
    return excerpts_;
  }

 private:
  void work() {
    for (std::size_t i = next_++; i < traces_.size(); i = next_++) {
      reports_[i] = check(traces_[i], excerpts_[i]);
      const bool only_in_summary =
          traces_.size() > 1 && reports_[i].verdict == Verdict::refines && reports_[i].warnings.empty();
      const std::scoped_lock lock(printing_);
      done_[i] = as_json_ || !only_in_summary ? Done::to_print : Done::silent;
      print_finished();
    }
  }

  Report check(const Trace& trace, Excerpt& excerpt) const {
    std::error_code ignored;
    if (trace.size() == 1 && std::filesystem::is_directory(trace.front(), ignored) &&
        access(trace.front().c_str(), R_OK) == 0) {
      return {.verdict = Verdict::inconclusive,
              .model = options_.model,
              .files = trace,
              .message = trace.front() + ": nothing was checked, because the folder holds no trace"};
    }
    if (!wants_excerpts_ || detail::can_reread(trace, options_.read))
      return check_trace(catalog_, options_, trace);
    RecentSteps recent;
    CheckOptions observed = options_;
    observed.observer = [&](const Step& step) { recent.add(step); };
    Report report = check_trace(catalog_, observed, trace);
    excerpt = recent.excerpt(report);
    return report;
  }

  void print_finished() {
    for (; printed_ < done_.size() && done_[printed_] != Done::not_yet; ++printed_) {
      if (done_[printed_] == Done::silent) continue;
      progress_.clear();
      print_report(reports_[printed_], as_json_);
      if (traces_.size() > 1 && !as_json_ && reports_[printed_].verdict != Verdict::error) print("\n");
    }
    if (traces_.size() > 1 && progress_.due()) {
      progress_.show(
          fmt::format("{} of {}", fmt::group_digits(printed_), detail::counted(traces_.size(), "trace")));
    }
  }

  enum class Done : char { not_yet, silent, to_print };

  Catalog catalog_;
  CheckOptions options_;
  std::vector<Trace> traces_;
  bool as_json_;
  bool wants_excerpts_;
  std::vector<Report> reports_;
  std::vector<Excerpt> excerpts_;
  std::atomic<std::size_t> next_ = 0;

  std::mutex printing_;
  std::vector<Done> done_;
  std::size_t printed_ = 0;
  ProgressLine progress_;
};

Verdict run_check(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  const CheckOptions options = check_options(invocation);
  const std::uint64_t jobs =
      arguments.count("--jobs").value_or(std::max(1U, std::thread::hardware_concurrency()));
  if (jobs == 0 || jobs > 1024) throw BadInput("--jobs must be from 1 to 1024");
  const std::vector<std::string> files = files_under(arguments.operands);
  // A mistake in the options is said once, not for each trace; but JSON has one report for each.
  if (files.size() > 1 && !arguments.has("--json") && !options.model.empty()) {
    const ModelEntry& model = invocation.catalog.model(options.model);
    (void)Settings(model.name, model.settings, options.settings);
  }
  ReportFiles outputs(arguments, files);
  Batch batch(invocation, options, traces_in(files, options.read), outputs.wants_excerpts());
  batch.run(jobs);
  return outputs.write(worst_of(batch.reports()), batch.reports(), batch.excerpts());
}

}  // namespace

void add_check_command(Commands& commands) {
  std::vector<Option> options = checking_options();
  options.push_back({"--follow", "", "Keep reading as the file grows, until a violation or Ctrl-C"});
  options.push_back({"--jobs", "N", "Check this many traces at once (default: one for each core)"});
  for (Option& option : report_options()) options.push_back(std::move(option));
  commands.push_back(
      {"check", "Replay traces against a model; each is a file, a folder of files, or - for standard input",
       "TRACE", Command::Operands::many, options, run_check});
}

}  // namespace lockstep::cli
