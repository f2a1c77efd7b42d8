#include "lockstep/live.hpp"

#include <catch2/catch.hpp>
#include <fstream>
#include <limits>
#include <sstream>

#include "examples/support/temporary_folder.hpp"
#include "lockstep/catch2.hpp"
#include "validator/src/live/event_view.hpp"
#include "validator/src/live/site_log.hpp"

namespace lockstep {
namespace {

using hooks::storage::Status;

struct Scratch {
  example::TemporaryFolder folder{"lockstep-test"};
  std::string path = folder.path() + "/it's a trace.jsonl";
  hooks::Recorder trace;

  LiveSink& assert_live(OnFailure on_failure, CheckOptions check = {.model = "storage"}) {
    return trace.add<LiveSink>(
        LiveOptions{.check = std::move(check), .trace = path, .on_failure = on_failure});
  }

  void commit_a_value() {
    LOCKSTEP_HOOK(trace, hooks::storage::begin(1, 1));
    LOCKSTEP_HOOK(trace, hooks::storage::write(1, "k\xff", "a"));
    LOCKSTEP_HOOK(trace, hooks::storage::commit(1, 2));
    LOCKSTEP_HOOK(trace, hooks::storage::begin(2, 2));
  }

  static constexpr int line_of_read = __LINE__ + 3;
  void read_back(const char* value) {
    // The hook whose place a failure must name.
    LOCKSTEP_HOOK(trace, hooks::storage::read(2, "k\xff", Status::ok, value));
  }

  [[nodiscard]] std::string content() const {
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
  }
};

TEST_CASE_METHOD(Scratch, "a correct engine passes its live assertions") {
  const LiveSink& live = assert_live(OnFailure::abort);
  commit_a_value();
  read_back("a");
  CHECK_THROWS_AS(live.report(), std::logic_error);
  trace.close();
  CHECK_THAT(live.report(), Refines());
  CHECK_THAT(live.report(), !Violates());
  CHECK(live.report().steps == 5);
}

TEST_CASE_METHOD(Scratch,
                 "a violation is thrown from its hook, and the saved trace is refused in the same way") {
  assert_live(OnFailure::throw_exception);
  const auto& later_sink = trace.add<hooks::RingSink>(10);
  commit_a_value();
  try {
    read_back("b");
    FAIL("nothing was thrown");
  } catch (const LiveFailure& failure) {
    CHECK(failure.site.line == line_of_read);
    CHECK_THAT(failure.what(), Catch::Contains("live_test.cpp:" + std::to_string(failure.site.line)));
    CHECK_THAT(failure.what(), Catch::Contains("it'\\''s a trace.jsonl' --model storage"));
    CHECK(render_json(failure.report) ==
          render_json(check_trace(builtin_models(), {.model = "storage"}, {path})));
  }
  CHECK(later_sink.text() == content());
  CHECK_NOTHROW(read_back("c"));
}

TEST_CASE_METHOD(Scratch, "a callback hears of the first violation only, and may use the recorder") {
  std::vector<std::uint64_t> lines;
  const auto callback = [&](const LiveFailure& failure) {
    lines.push_back(failure.report.violation.value().origin.line);
    trace.flush();
  };
  trace.add<LiveSink>(LiveOptions{.check = {.model = "storage"}, .trace = path, .callback = callback});
  commit_a_value();
  read_back("b");
  read_back("c");
  trace.close();
  CHECK(lines == std::vector<std::uint64_t>{5});
}

TEST_CASE_METHOD(Scratch, "the matchers tell a violation's clause, and explain a failed match") {
  const LiveSink& live = assert_live(OnFailure::carry_on);
  commit_a_value();
  read_back("b");
  CHECK_THAT(live.report(), Violates("read-value") && !Violates("write-conflict") && !Refines());
  CHECK_THAT(Catch::Detail::stringify(live.report()), Catch::Contains("must see \"a\""));
}

TEST_CASE_METHOD(Scratch, "a live check of nothing does not pass") {
  const LiveSink& live = assert_live(OnFailure::abort);
  trace.close();
  CHECK_THAT(live.report(), !Refines() && !Violates());
}

TEST_CASE_METHOD(Scratch, "an event that the model cannot read is a failure too") {
  assert_live(OnFailure::throw_exception);
  CHECK_THROWS_WITH(trace.record(hooks::Event("comit").with("txn", 1), {"engine.c", 12}),
                    Catch::Contains("comit") && Catch::Contains("engine.c:12"));
}

TEST_CASE_METHOD(Scratch, "bad options are refused before the engine starts") {
  CHECK_THROWS_WITH(assert_live(OnFailure::abort, {.model = "storag"}), Catch::Contains("storage"));
  CHECK_THROWS_AS(assert_live(OnFailure::abort, {.model = "storage", .settings = {{"marks", "x"}}}),
                  hooks::Error);
  CHECK_THROWS_WITH(trace.add<hooks::FileSink>(folder.path() + "/no/such"),
                    Catch::Contains("/no/such: No such file"));
  CHECK_FALSE(trace.active());
}

TEST_CASE_METHOD(Scratch, "free-form events are asserted through a mapping") {
  const std::string mapping = folder.path() + "/mapping.toml";
  std::ofstream(mapping)
      << "model = 'storage'\n[[step]]\non = 'checkpoint'\naction = 'set_stable'\nargs.ts = '/at'\n";
  const LiveSink& live = assert_live(OnFailure::carry_on, {.mapping = mapping});
  for (const int at : {4, 6, 5, 7}) LOCKSTEP_HOOK(trace, hooks::Event("checkpoint").with("at", at));
  REQUIRE_THAT(live.report(), Violates());
  CHECK(live.report().violation.value().origin.line == 3);
}

TEST_CASE_METHOD(Scratch, "a verdict that was held back comes at the close, and names its own hook") {
  assert_live(OnFailure::throw_exception, {.model = "kvs:si"});
  hooks::history::Operations operations;
  operations.read("x", "a value whose writer might yet commit");
  trace.record(hooks::history::commit(1).ops(operations), {"reader.c", 1});
  operations.clear();
  operations.write("y", 1);
  trace.record(hooks::history::commit(2).ops(operations), {"writer.c", 2});
  CHECK_THROWS_WITH(trace.close(), Catch::Contains("reader.c:1"));
}

TEST_CASE_METHOD(Scratch, "a file takes events that are larger than its buffers") {
  trace.add<hooks::FileSink>(path, GENERATE(hooks::Writing::background, hooks::Writing::immediate));
  const auto& ring = trace.add<hooks::RingSink>(20);
  for (std::size_t size = 1; size < 3'000'000; size *= 5) {
    LOCKSTEP_HOOK(trace, hooks::Event("a").with("value", std::string(size, '\1')));
    LOCKSTEP_HOOK(trace, hooks::Event("b").with("value", std::string(size, 'x')));
  }
  trace.flush();
  CHECK((content() == ring.text()));
}

TEST_CASE("a live check sees an event as its line would be read") {
  hooks::List many;
  for (int item = 0; item < 600; ++item) many.add(hooks::object({{"n", item}}));
  live::EventView view;
  const auto compare = [&](const hooks::Value& value) {
    hooks::Event event("e");
    std::string line;
    hooks::append_json(line, event.with("value", value));
    CHECK(to_string(view.of(event, line)) == to_string(Document::parse(line).json()));
  };
  compare(hooks::list({nullptr, true, -1, UINT64_MAX, "text", hooks::Timestamp(1, 2),
                       hooks::object({{"a", hooks::list({})}})}));
  compare("\xff\\x");
  compare(hooks::list({1.0, 0.25, std::numeric_limits<double>::infinity()}));
  compare(many);
}

TEST_CASE("the hook behind any earlier line is known") {
  live::SiteLog sites;
  const char* const file = "engine.c";
  for (int line = 1; line <= 200'000; ++line) sites.add({file, line % 997});
  for (const int line : {1, 65'536, 65'537, 131'072, 200'000}) CHECK(sites.of_line(line).line == line % 997);
  CHECK(sites.of_line(200'001).file == nullptr);
}

}  // namespace
}  // namespace lockstep
