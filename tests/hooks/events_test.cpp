#include <rapidcheck.h>

#include <catch2/catch.hpp>
#include <limits>
#include <set>

#include "lockstep/hooks.hpp"
#include "lockstep/ingest/document.hpp"

namespace {

namespace hooks = lockstep::hooks;

std::string json_of(const hooks::Event& event) {
  std::string line;
  hooks::append_json(line, event);
  return line;
}

std::string json_of_value(const hooks::Value& value) {
  const std::string line = json_of(hooks::Event().with("", value));
  return line.substr(4, line.size() - 5);
}

/// What a check reads where these bytes were recorded.
std::string read_back(const std::string& bytes) {
  return std::string(lockstep::Document::parse(json_of_value(bytes)).json().text());
}

std::string undo_spelling_out(const std::string& text) {
  std::string bytes;
  for (std::size_t at = 0; at < text.size();) {
    const bool spelt = text.compare(at, 2, "\\x") == 0;
    bytes += spelt ? static_cast<char>(std::stoi(text.substr(at + 2, 2), nullptr, 16)) : text[at];
    at += spelt ? 4 : 1;
  }
  return bytes;
}

}  // namespace

TEST_CASE("any bytes come out as valid JSON, from which they can be recovered") {
  const std::vector<std::string> awkward{"\\",
                                         "x",
                                         "\\x",
                                         "ff",
                                         "\"",
                                         "\n",
                                         "\xff",
                                         "\xc3",
                                         "\xa9",
                                         "\xed\xa0\x80",
                                         "\xf4\x90\x80\x80",
                                         "\xe0\x80\x80",
                                         "plain text"};
  CHECK(rc::check([&] {
    std::string bytes;
    const auto piece =
        rc::gen::oneOf(rc::gen::elementOf(awkward), rc::gen::resize(3, rc::gen::string<std::string>()));
    for (const std::string& part : *rc::gen::container<std::vector<std::string>>(piece)) bytes += part;
    RC_ASSERT(undo_spelling_out(read_back(bytes)) == bytes);
  }));
}

TEST_CASE("every byte survives at every place of a short string") {
  std::vector<std::string> lost;
  for (std::size_t size = 1; size <= 18; ++size) {
    for (std::size_t place = 0; place < size; ++place) {
      for (int byte = 0; byte < 256; ++byte) {
        std::string bytes(size, 'x');
        bytes[place] = static_cast<char>(byte);
        if (undo_spelling_out(read_back(bytes)) != bytes) lost.push_back(bytes);
      }
    }
  }
  CHECK(lost.empty());
}

TEST_CASE("text stays as it is, and other bytes are spelt out") {
  const std::string text = "caf\xc3\xa9 \xe2\x82\xac \xf0\x9f\x98\x80 C:\\dir \"q\"\t";
  CHECK(read_back(text) == text);
  CHECK(read_back("\xff") == "\\xff");
  CHECK(read_back("\\xff") == "\\x5cxff");
}

TEST_CASE("each kind of value has its JSON") {
  CHECK(json_of_value(std::numeric_limits<std::int64_t>::min()) == "-9223372036854775808");
  CHECK(json_of_value(std::numeric_limits<std::uint64_t>::max()) == "18446744073709551615");
  CHECK(json_of_value(0.1) == "0.1");
  CHECK(json_of_value(-std::numeric_limits<double>::infinity()) == "\"-Infinity\"");
  CHECK(json_of_value(std::numeric_limits<double>::quiet_NaN()) == "\"NaN\"");
  CHECK(json_of_value(hooks::list({0, false, static_cast<const char*>(nullptr), "", std::optional<int>(),
                                   std::optional(4)})) == R"([0,false,null,"",null,4])");
  CHECK(json_of_value(hooks::list({hooks::Timestamp(5), hooks::Timestamp(5, 1)})) == "[5,[5,1]]");
  CHECK(json_of_value(hooks::object({{"a", hooks::list({})}, {"b\n", hooks::object({})}})) ==
        R"({"a":[],"b\u000a":{}})");
}

TEST_CASE("a line is either whole or refused, however little room there is") {
  hooks::Object latest;
  latest.add("k\xff", hooks::list({1, hooks::object({}), "\x01"}));
  const auto try_each_room = [](const hooks::Event& event) {
    const std::string line = json_of(event) + "\n";
    std::set<std::string> outcomes;
    for (std::size_t room = 1; room < 2 * line.size(); ++room) {
      std::string buffer(room + 64, '#');
      char* const end = hooks::detail::write_line(buffer.data(), buffer.data() + room, event);
      outcomes.insert(end == nullptr ? "" : std::string(buffer.data(), end));
      REQUIRE(buffer.substr(room) == std::string(64, '#'));
    }
    CHECK(outcomes == std::set<std::string>{"", line});
  };
  try_each_room(hooks::storage::commit("a long name", hooks::Timestamp(1, 2)).state({{"latest", latest}}));
}

TEST_CASE("an event takes any number of fields, and so does its copy") {
  hooks::Event event = hooks::storage::abort(1);
  std::string expected = R"({"event":"abort","txn":1)";
  for (int field = 0; field < 30; ++field) {
    event.with("f", field);
    expected += ",\"f\":" + std::to_string(field);
    REQUIRE(json_of(hooks::Event(event)) == expected + "}");
  }
}

TEST_CASE("operations and lists keep copies of what they are given") {
  hooks::history::Operations operations;
  operations.read("dropped", 0);
  operations.clear();
  std::string key = "x";
  operations.read(key, nullptr);
  key = "y";
  operations.write(key, hooks::object({{key, key}}));
  hooks::List view;
  view.add(key);
  key = "z";
  const hooks::history::Operations moved = std::move(operations);
  CHECK(
      json_of(hooks::history::commit("t").ops(moved).view(view).start(1).end(2)) ==
      R"({"event":"commit","txn":"t","ops":[["r","x",null],["w","y",{"y":"y"}]],"view":["y"],"start":1,"end":2})");
}

TEST_CASE("a call that is left without an answer is recorded as one that never returned") {
  hooks::Recorder trace;
  const auto& ring = trace.add<hooks::RingSink>(5);
  const auto failing_call = [&] {
    LOCKSTEP_CALL(call, trace, hooks::storage::write(1, std::string(40, 'k'), 2));
    throw std::runtime_error("the engine gave up");
  };
  const std::uint64_t before = hooks::now();
  CHECK_THROWS(failing_call());
  const auto event = lockstep::Document::parse(ring.text());
  CHECK(event.json().find("key")->text() == std::string(40, 'k'));
  CHECK(event.json().find("call")->as_unsigned() >= before);
  CHECK(event.json().find("return") == nullptr);
}

TEST_CASE("a ring says how many events it has dropped") {
  hooks::Recorder trace;
  const auto& ring = trace.add<hooks::RingSink>(2);
  LOCKSTEP_HOOK(trace, hooks::Event("a"));
  LOCKSTEP_HOOK(trace, hooks::Event("b"));
  CHECK(ring.text() == "{\"event\":\"a\"}\n{\"event\":\"b\"}\n");
  LOCKSTEP_HOOK(trace, hooks::Event("c"));
  CHECK_THAT(ring.text(), Catch::StartsWith("{\"lockstep_gap\":1,") &&
                              Catch::EndsWith("}\n{\"event\":\"b\"}\n{\"event\":\"c\"}\n"));
  CHECK_THROWS_AS(hooks::RingSink(0), hooks::Error);
}
