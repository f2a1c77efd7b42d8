#include <atomic>
#include <chrono>
#include <cstdio>
#include <deque>
#include <filesystem>

#include "lockstep/live.hpp"
#include "support/command_line.hpp"
#include "support/threads.hpp"
#include "wiredtiger/faults.hpp"
#include "wiredtiger/worker.hpp"

namespace example::wiredtiger {
namespace {

namespace hooks = lockstep::hooks;

struct Options {
  Shape shape;
  std::string output;
  std::uint64_t events = 10'000;
  Fault fault = Fault::none;
  std::uint64_t fault_after = 0;
  bool live = false;
};

Options parse_options(int argc, char** argv) {
  Options options;
  Shape& shape = options.shape;
  CommandLine line("Runs a seeded workload on WiredTiger, and records its answers as a Storage trace.");
  line.text("output", "FILE", options.output,
            "where to record; - is standard output; left out, nothing is recorded");
  line.number("events", options.events, 1, UINT64_MAX, "calls to make");
  line.number("keys", shape.keys, 1, UINT64_MAX, "keys that transactions share");
  line.number("sessions", shape.sessions, 1, 50'000, "transactions open at once");
  line.number("seed", shape.seed, 0, UINT64_MAX, "decides every choice");
  line.choice<Prepares>(
      "prepares", shape.prepares,
      {{"mixed", Prepares::mixed}, {"honour", Prepares::honour}, {"ignore", Prepares::ignore}},
      "how reads treat prepared writes");
  line.choice("fault", options.fault, fault_names(), "what to plant");
  line.number("fault-after", options.fault_after, 0, UINT64_MAX,
              "plant it at the first chance after so many events; with threads, at every one");
  line.number("threads", shape.threads, 1, 1024,
              "real threads; thread 0 records trace.jsonl as trace-0.jsonl");
  line.flag("wide-writes", shape.wide_writes,
            "with threads, let a transaction write any number of shared keys");
  line.flag("live", options.live,
            "assert the Storage model in this process; all threads then share one file");
  line.parse(argc, argv);
  shape.sessions = std::max(shape.sessions, shape.threads);
  return options;
}

class Run {
 public:
  explicit Run(const Options& options)
      : options_(options),
        shape_(options.shape),
        engine_(open_wiredtiger(shape_.sessions), options.fault, Firing::never),
        oracle_(shape_.workers()) {
    open_traces();
    for (std::size_t thread = 0; thread < shape_.workers(); ++thread) {
      workers_.emplace_back(shape_, thread, engine_, oracle_, traces_[thread % traces_.size()]);
    }
  }

  int run() {
    const auto start = std::chrono::steady_clock::now();
    if (shape_.threads == 0) {
      work_alone();
    } else {
      run_threads(shape_.threads, [this](std::size_t thread) { work_with_others(workers_[thread]); });
    }
    for (hooks::Recorder& trace : traces_) trace.close();
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    const std::uint64_t events = shape_.threads > 0 ? finished_.load() : options_.events;
    std::fprintf(messages(), "%s events in %.3f s\n", std::to_string(events).c_str(), time.count());
    if (options_.fault != Fault::none) report_fault();
    if (live_ == nullptr) return 0;
    std::fputs(render_text(live_->report()).c_str(), messages());
    return static_cast<int>(live_->report().verdict);
  }

 private:
  void report_fault() const {
    if (engine_.times_fired() == 0)
      throw std::runtime_error("the fault found no chance; try more --events or fewer --keys");
    if (shape_.threads > 0)
      std::fprintf(messages(), "planted the fault %s times\n", std::to_string(engine_.times_fired()).c_str());
  }

  [[nodiscard]] std::FILE* messages() const { return options_.output == "-" ? stderr : stdout; }

  [[nodiscard]] std::filesystem::path output_path() const {
    return options_.output == "-" ? "/dev/stdout" : options_.output;
  }

  void assert_live() {
    live_ = &traces_.emplace_back().add<lockstep::LiveSink>(
        lockstep::LiveOptions{.check = {.model = "storage"},
                              .trace = output_path(),
                              .on_failure = lockstep::OnFailure::throw_exception});
  }

  void open_traces() {
    if (options_.live) return assert_live();
    const bool one_file = shape_.threads == 0 || options_.output == "-";
    for (std::size_t thread = 0; thread < (one_file ? 1 : shape_.threads); ++thread) {
      hooks::Recorder& trace = traces_.emplace_back();
      if (options_.output.empty()) continue;
      std::filesystem::path path = output_path();
      if (!one_file)
        path.replace_filename(path.stem().string() + "-" + std::to_string(thread) +
                              path.extension().string());
      trace.add<hooks::FileSink>(path);
    }
  }

  void work_alone() {
    bool planted = false;
    for (std::uint64_t done = 0; done < options_.events; ++done) {
      if (done == options_.fault_after) engine_.set_firing(Firing::once);
      workers_.front().step();
      if (planted || engine_.times_fired() == 0) continue;
      planted = true;
      std::fprintf(messages(), "planted the fault at line %s\n", std::to_string(done + 1).c_str());
    }
  }

  /// One wrong answer among overlapping calls may be right in some other order, so the fault keeps firing.
  /// A thread that is descheduled in a commit holds back all snapshots, and with them a fault's chances.
  [[nodiscard]] bool wants_more(std::uint64_t done) const {
    constexpr std::uint64_t enough_firings = 50;
    const bool starved = options_.fault != Fault::none && engine_.times_fired() < enough_firings;
    return done < options_.events || (starved && done < 30 * options_.events);
  }

  void work_with_others(Worker& worker) {
    for (std::uint64_t done = 0; wants_more(done = started_++); ++finished_) {
      if (done == options_.fault_after) engine_.set_firing(Firing::always);
      worker.step();
    }
  }

  const Options& options_;
  const Shape& shape_;
  FaultyEngine engine_;
  Oracle oracle_;
  std::deque<hooks::Recorder> traces_;
  const lockstep::LiveSink* live_ = nullptr;
  std::deque<Worker> workers_;
  std::atomic<std::uint64_t> started_{0};
  std::atomic<std::uint64_t> finished_{0};
};

}  // namespace
}  // namespace example::wiredtiger

int main(int argc, char** argv) {
  try {
    const auto options = example::wiredtiger::parse_options(argc, argv);
    return example::wiredtiger::Run(options).run();
  } catch (const lockstep::LiveFailure& failure) {
    return static_cast<int>(failure.report.verdict);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "wiredtiger-workload: %s\n", error.what());
    return 2;
  }
}
