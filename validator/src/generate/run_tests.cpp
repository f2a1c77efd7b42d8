#include <fmt/core.h>

#include <boost/unordered/unordered_flat_set.hpp>
#include <map>

#include "explore/facts.hpp"
#include "generate/driven_call.hpp"
#include "lockstep/check.hpp"
#include "lockstep/mapping/decode.hpp"
#include "lockstep/model/spelling.hpp"

namespace lockstep {
namespace generating {
namespace {

/// One test. The model checks it twice: as it is written, before the engine gets each call, so that a damaged
/// file is not blamed on the engine; and with the engine's answers.
class TestRun {
 public:
  TestRun(const Catalog& catalog, const std::string& path, std::uint64_t test)
      : number(test),
        written_(catalog, {.model = "storage"}, {path}),
        answered_(catalog, {.model = "storage"}, {path}) {}

  void step(const Event& event, DrivenCall& call) {
    if (failed_) return;
    // The model would hold such an event back, and the engine would get a call that nothing has checked.
    if (event.json.find("call") != nullptr)
      throw BadInput("a test runs in the order of its lines, so it has no \"call\" times", origin_of(event));
    if (!written_.feed(event)) refuse_test(event);
    try {
      const Json answered = call(event.json);
      append_json(trace_, answered);
      trace_ += '\n';
      failed_ = !answered_.feed({answered, event.line, event.file});
    } catch (const CallRefused& refusal) {
      failed_ = true;
      refusal_ = {
          .origin = origin_of(event),
          .clause = "call-accepted",
          .message = fmt::format("the engine refused a call that the model allows: {}", refusal.what()),
          .step = to_string(event.json)};
    } catch (const BadInput& bad) {
      throw BadInput(bad.what(), origin_of(event));
    }
  }

  Report finish() {
    Report report = answered_.finish();
    if (!refusal_) return report;
    report.verdict = Verdict::violation;
    report.message.clear();
    report.unused_actions.clear();
    report.violation = refusal_;
    return report;
  }

  [[nodiscard]] std::vector<std::string> trace() const {
    std::vector<std::string> lines;
    for (std::size_t start = 0; start < trace_.size(); start += lines.back().size() + 1) {
      lines.push_back(trace_.substr(start, trace_.find('\n', start) - start));
    }
    return lines;
  }

  const std::uint64_t number;

 private:
  [[noreturn]] void refuse_test(const Event& event) {
    const Report report = written_.finish();
    if (!report.violation) throw BadInput(report.message);
    throw BadInput(fmt::format("test {} is no run of the model: {}", number, report.violation->message),
                   origin_of(event));
  }

  Check written_;
  Check answered_;
  std::string trace_;
  std::optional<Violation> refusal_;
  bool failed_ = false;
};

class SuiteRun {
 public:
  SuiteRun(const Catalog& catalog, StorageDriver& driver, const std::string& path,
           const StorageTestOptions& options)
      : catalog_(catalog), driver_(driver), path_(path), options_(options), call_(driver) {}

  StorageTestResult run() {
    Report whole{.model = "storage", .files = {path_}};
    try {
      whole.message = run_file();
      whole.verdict = whole.message.empty() ? Verdict::refines : Verdict::inconclusive;
    } catch (const BadInput& bad) {
      whole.message =
          bad.origin.known() ? fmt::format("{}: {}", whole.place(bad.origin), bad.what()) : bad.what();
    } catch (const ReadError& error) {
      whole.message = error.what();
    }
    if (first_failure_) {
      if (!whole.message.empty()) first_failure_->report.warnings.push_back(whole.message);
      return with_counts(std::move(*first_failure_));
    }
    whole.events = whole.steps = steps_;
    whole.state_checks = state_checks_;
    if (whole.verdict == Verdict::refines) {
      whole.message =
          fmt::format("{} passed, with {} and {}", detail::counted(tests_, "test"),
                      detail::counted(steps_, "step"), detail::counted(state_checks_, "state comparison"));
    }
    return with_counts({std::move(whole), {}});
  }

 private:
  /// Returns why a pass would be in doubt, or nothing.
  std::string run_file() {
    const std::unique_ptr<EventSource> source = open_trace(
        {path_}, {.skip_text_lines = options_.skip_text_lines, .parse_ahead = false, .stop = options_.stop});
    for (std::span<const Event> events = source->next(); !events.empty(); events = source->next()) {
      for (const Event& event : events) {
        const std::uint64_t number = test_number(event);
        if (test_ && test_->number != number) finish_test();
        if (first_failure_ && !options_.keep_going) return "";
        if (!test_) start_test(number, event);
        test_->step(event, call_);
      }
    }
    if (test_) finish_test();
    if (options_.stop != nullptr && *options_.stop) return "interrupted; let the tests run to their end";
    if (const auto cut = source->status().cut_off) {
      return fmt::format("{}:{}: the last line is cut off; generate the tests again", path_, cut->line);
    }
    return tests_ == 0 ? path_ + " holds no test; make some with `lockstep generate storage`" : "";
  }

  static std::uint64_t test_number(const Event& event) {
    try {
      if (const Json* number = event.json.find("test")) return decode_unsigned(*number, "test");
    } catch (const BadInput& bad) {
      throw BadInput(bad.what(), origin_of(event));
    }
    throw BadInput("each event of a test needs the field \"test\", with its test's number", origin_of(event));
  }

  void start_test(std::uint64_t number, const Event& event) {
    if (!started_.insert(number).second) {
      throw BadInput(fmt::format("test {} came before; the lines of a test must stand together", number),
                     origin_of(event));
    }
    driver_.reset();
    test_.emplace(catalog_, path_, number);
  }

  void finish_test() {
    Report report = test_->finish();
    ++tests_;
    steps_ += report.steps;
    state_checks_ += report.state_checks;
    if (report.violation) {
      ++failures_[report.violation->clause];
      exploring::add_count(report, "test", test_->number);
      if (!first_failure_) first_failure_ = {std::move(report), test_->trace()};
    } else if (report.verdict != Verdict::refines) {
      throw BadInput(report.message);
    }
    test_.reset();
  }

  [[nodiscard]] StorageTestResult with_counts(StorageTestResult result) const {
    result.report.facts.push_back({"tests", first_failure_ ? "tests run" : "", Value::integer(tests_)});
    if (!options_.keep_going || failures_.empty()) return result;
    Table table{"failures", "tests that failed", {"clause", "tests"}, {}};
    for (const auto& [clause, tests] : failures_)
      table.rows.push_back({Value::text(clause), Value::integer(tests)});
    result.report.tables.push_back(std::move(table));
    return result;
  }

  const Catalog& catalog_;
  StorageDriver& driver_;
  const std::string& path_;
  const StorageTestOptions& options_;
  DrivenCall call_;
  std::optional<TestRun> test_;
  boost::unordered_flat_set<std::uint64_t> started_;
  std::uint64_t tests_ = 0;
  std::uint64_t steps_ = 0;
  std::uint64_t state_checks_ = 0;
  std::map<std::string, std::uint64_t> failures_;
  std::optional<StorageTestResult> first_failure_;
};

}  // namespace
}  // namespace generating

StorageTestResult run_storage_tests(const Catalog& catalog, StorageDriver& driver, const std::string& path,
                                    const StorageTestOptions& options) {
  return generating::SuiteRun(catalog, driver, path, options).run();
}

}  // namespace lockstep
