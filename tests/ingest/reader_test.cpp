#include <catch2/catch.hpp>
#include <random>

#include "lockstep/ingest/document.hpp"
#include "lockstep/ingest/pointer.hpp"
#include "lockstep/ingest/time.hpp"
#include "reading.hpp"

namespace lockstep::testing {
namespace {

using Catch::Contains;
using Events = std::vector<std::string>;

/// Reads the bytes in every way, and requires that all agree.
Reading read_alike(std::string_view bytes, bool skip = false) {
  INFO(bytes);
  Reading exact = read_bytes(bytes, {4096, false, skip});
  for (const std::size_t bytes_a_read : {1, 7, 4096}) {
    REQUIRE(read_bytes(bytes, {bytes_a_read, true, skip}).outline() == exact.outline());
  }
  return exact;
}

std::string edn_value(const std::string& text) {
  const Reading reading = read_alike("{:v " + text + "}");
  if (!reading.error.empty()) return reading.error;
  const std::string& event = reading.events.at(0);
  return event.substr(7, event.size() - 8);
}

std::string nested(std::size_t levels) { return std::string(levels, '[') + std::string(levels, ']'); }

}  // namespace

TEST_CASE("events keep their physical lines in every layout") {
  CHECK(read_alike("{\"a\":1}\r\n\r\n  {\"a\":2} {\"a\":3},\n").events ==
        Events{R"(1 {"a":1})", R"(3 {"a":2})", R"(3 {"a":3})"});
  CHECK(read_alike("[\n{\n\"a\": {}\n},\n{\"a\":2}\n]\n[{\"a\":3}]").events ==
        Events{R"(2 {"a":{}})", R"(5 {"a":2})", R"(7 {"a":3})"});
  CHECK(read_alike("[12:00] {w-1} {} {\"a\":1}\n[] [#2] {\n\"a\":2}\n(x) {\"a\":3}").events ==
        Events{R"(1 {"a":1})", R"(2 {"a":2})", R"(4 {"a":3})"});
  CHECK(read_bytes("{\"a\":1}\r{\"a\":2}\r").events == Events{R"(1 {"a":1})", R"(2 {"a":2})"});
}

TEST_CASE("lines that would join into valid JSON are refused") {
  CHECK_THAT(read_alike("{\"a\":[{}\n{}]}\n{},{}\n").error, Contains("t:1: not valid JSON"));
  CHECK_THAT(read_alike("{\"a\":\"}\n{\"}\n{},{}\n").error, Contains("t:1: not valid JSON"));
  CHECK_THAT(read_alike("{\"a\":1},2,{\"a\":3}\n").error, Contains("t:1: text follows the event"));
}

TEST_CASE("a damaged line is an error, after the events before it, and cannot be skipped") {
  const std::string damaged =
      GENERATE(R"({"a":1,})", R"({"a":NaN})", R"({a:1})", R"({'a':1})", R"({"a":1)", R"({"a":"x)", R"({"a":)",
               R"({"a":1,)", R"({"a":1e999})", R"({"a":01})", "{\"a\":\"\xe9\"}");
  const Reading reading = read_alike("{\"ok\":1}\n" + damaged + "\n{\"ok\":2}\n{\"ok\":3}\n", true);
  CHECK(reading.events == Events{R"(1 {"ok":1})"});
  CHECK_THAT(reading.error, Contains("t:2: not valid JSON"));
}

TEST_CASE("a text cut at any byte inside an event is cut off, not damaged") {
  const std::string first = GENERATE("{\"a\":1}\n", "{:a 1}\n");
  const std::string last = first[1] == '"'
                               ? R"({"s":"\u00e9é\"","n":[-1.5e+3,true,null,123456789012345678901]})"
                               : R"({:s "\ud83d\ude00é\"" :n [-1.5e+3 #t nil ##Inf \newline #{1}]})";
  for (std::size_t size = 1; size < last.size(); ++size) {
    const Reading reading = read_alike(first + last.substr(0, size));
    INFO(last.substr(0, size));
    CHECK(reading.error.empty());
    CHECK(reading.cut_off == 2);
  }
  CHECK(read_alike(first + last).cut_off == 0);
}

TEST_CASE("other endings that count as cut off") {
  CHECK(read_alike("[{\"a\":1},\n").cut_off == 2);
  CHECK(read_alike("I {\"a\":1}\nI ").cut_off == 2);
  CHECK(read_alike(std::string("{\"a\":1}\n{\"a\"") + std::string(9, '\0')).cut_off == 2);
  CHECK(read_alike(std::string("{\"a\":1}\n") + std::string(9, '\0')).cut_off == 2);
  CHECK_THAT(read_alike("{\"a\":1}\n{\"a\":oops,").error, Contains("t:2: not valid JSON"));
  CHECK_THAT(read_alike("{:a 1\n{:a 2}\n{:a 3}\n").error, Contains("t:1: not valid EDN"));
}

TEST_CASE("lines of text are refused, or skipped and counted") {
  const std::string log = "; title\n{\"a\":1}\nsaw {x}\n# {\"a\":2}\n[1,2]\n{\"a\":3}\nbye";
  CHECK_THAT(read_alike(log).error, Contains("t:1:") && Contains("--skip-text-lines"));
  const Reading skipping = read_alike(log, true);
  CHECK(skipping.events == Events{R"(2 {"a":1})", R"(6 {"a":3})"});
  CHECK(skipping.skipped == 5);
}

TEST_CASE("integers stay exact at any size") {
  const std::string event = R"({"a":[-9223372036854775808,-9223372036854775809,0,18446744073709551615,)"
                            R"(18446744073709551616,"99999999999999999999",1)" +
                            std::string(400, '0') + "]}";
  CHECK(read_alike(event + '\n' + event).events == Events{"1 " + event, "2 " + event});
}

TEST_CASE("256 levels are read and 257 are not") {
  const std::string start = GENERATE("{\"a\":", "{:a ");
  CHECK(read_alike(start + nested(255) + "}\n").events.size() == 1);
  CHECK_THAT(read_alike(start + nested(256) + "}\n").error, Contains("256 levels"));
  CHECK_THROWS_WITH(Document::parse(nested(257)), Contains("256 levels"));
}

TEST_CASE("EDN is read as the closest JSON") {
  CHECK(edn_value(R"([nil true :k :a/b sym "s\n\u00e9" \c \space])") ==
        R"([null,true,"k","a/b","sym","s\né","c"," "])");
  CHECK(edn_value("(-1 +2 3N 1.5 2e3 4M 1/3 0x1f 123456789012345678901N)") ==
        R"([-1,2,3,1.5,2000.0,4,"1/3",31,123456789012345678901])");
  CHECK(edn_value("{1 #{2}, [:a 1] #inst \"2020\" #_ 3 ; }\n :m #:n{:k ##NaN}}") ==
        R"({"1":[2],"[\"a\",1]":"2020","m":{"n/k":"NaN"}})");
  for (const char* bad : {"{1}", "[1)", "010", "1x", "\\bell", "\"\\ud800\"", "#1"}) {
    CHECK_THAT(edn_value(bad), Contains("t:1: not valid EDN"));
  }
  CHECK(read_alike("; c\n[#a.Op{:a 1}\n #_{:a 2} ; d\n {:a \"x\ny\"}, {:a 4}]").events ==
        Events{R"(2 {"a":1})", R"(4 {"a":"x\ny"})", R"(5 {"a":4})"});
}

TEST_CASE("random texts read alike with and without guessing, however they arrive") {
  const std::vector<std::string> parts{
      "{\"a\":1}\n", "{\"a\":1}\n", "{\"a\":[{}", "{}]}", "{\"a\":", "{:a 1}", "{",           "}",
      "[",           "]",           ",",          "\n",   "\n",      "\"",     "\\",          " ",
      "x",           "#t",          "#_",         ";",    "(",       ")",      "\xef\xbb\xbf"};
  std::mt19937 random(1);
  std::size_t accepted = 0;
  for (int round = 0; round < 5000; ++round) {
    std::string text;
    for (std::size_t count = random() % 10; count > 0; --count) text += parts[random() % parts.size()];
    const Reading reading = read_alike(text, round % 2 == 0);
    if (reading.error.empty() && !reading.events.empty()) ++accepted;
  }
  CHECK(accepted > 200);
}

TEST_CASE("a document outlives its source and takes one value only") {
  const Document copy(Document::parse(R"( {"a":["é",1.0]} )").json());
  CHECK(to_string(Document::parse("7").json()) == "7");
  CHECK(to_string(copy.json()) == R"({"a":["é",1.0]})");
  for (const char* bad : {"", "1,2", "1],[2", "{", "nul"}) CHECK_THROWS_AS(Document::parse(bad), ReadError);
}

TEST_CASE("pointers follow RFC 6901") {
  const Document document = Document::parse(R"({"a/b":{"~":[5,6]},"":7,"0":8})");
  const auto at = [&](std::string_view text) -> std::string {
    const std::optional<Pointer> pointer = Pointer::parse(text);
    if (!pointer) return "refused";
    const Json* found = pointer->find(document.json());
    return found == nullptr ? "nothing" : to_string(*found);
  };
  CHECK(Events{at("/a~1b/~0/1"), at("/"), at("/0")} == Events{"6", "7", "8"});
  CHECK(Events{at("/a~1b/~0/01"), at("/a~1b/~0/2"), at("/0/x")} == Events(3, "nothing"));
  CHECK(Events{at("a"), at("/~2"), at("/~")} == Events(3, "refused"));
}

TEST_CASE("ISO 8601 times are read to nanoseconds") {
  constexpr std::int64_t leap_day_noon = 1'709'208'000'000'000'000;
  for (const char* text :
       {"2024-02-29T12:00:00Z", "2024-02-29 12:00:00", "20240229T120000Z", "2024-02-29T17:30+05:30",
        "2024-02-29T04:00:00.000-0800", "2024-03-01T00:00:00+12"}) {
    CHECK(parse_time(text) == leap_day_noon);
  }
  CHECK(parse_time("2024-02-29T12:00:00,000000007Z") == leap_day_noon + 7);
  CHECK(parse_time("1969-12-31T23:59:59.5Z") == -500'000'000);
  for (const char* text : {"2023-02-29T12:00:00Z", "2024-02-29", "2024-02-29T25:00:00", "01/02/2024 12:00",
                           "2024-02-29T12:00:00 PST", "9999-01-01T00:00:00Z", "2024-02-29T12:00:00."}) {
    CHECK_FALSE(parse_time(text).has_value());
  }
}

}  // namespace lockstep::testing
