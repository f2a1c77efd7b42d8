// Any text must load as a mapping or be refused with its line, and one that loads must make valid steps.

#include <cstdlib>

#include "lockstep/ingest/document.hpp"
#include "mappings/src/toml/rules.hpp"

namespace {

using lockstep::Document;

lockstep::Schema small_model() {
  lockstep::Schema model;
  model.actions = {
      {"begin", {{"txn", "name"}, {"read_ts", "timestamp"}}},
      {"read",
       {{"txn", "name"}, {"value", "value", false}, {"status", "choice", false, {"ok", "not_found"}}}}};
  model.state = {{"all_durable", "timestamp", false}, {"latest", "object", false}};
  return model;
}

class ValidSteps final : public lockstep::StepSink {
  void take(const lockstep::Step& step) override {
    if (step.rule_line == 0 || Document::parse(to_string(step.json)).json().find("event") == nullptr)
      std::abort();
  }
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const lockstep::Schema model = small_model();
  static const std::vector<Document> events{
      Document::parse(
          R"({"msg":"start","id":1,"ts":"ffffffffffffffffff","at":"2024-02-29T10:00:00Z","n":"-7"})"),
      Document::parse(R"({"msg":"batch","id":"t","items":[{"op":"get","v":[1.5,null],"rc":0},3]})"),
      Document::parse(R"({"event":"read","d":{"k":1}})")};
  std::unique_ptr<lockstep::Mapping> mapping;
  try {
    mapping = make_rule_mapping(lockstep::mappings::parse_rules({data, size}, "m"), model);
  } catch (const lockstep::BadInput& refusal) {
    if (!std::string_view(refusal.what()).starts_with("m:")) std::abort();
    return 0;
  }
  ValidSteps steps;
  for (std::size_t i = 0; i <= events.size(); ++i) {
    try {
      i < events.size() ? mapping->map({events[i].json(), i + 1}, steps) : mapping->finish(steps);
    } catch (const lockstep::BadInput&) {
      continue;
    }
  }
  if (mapping->summary().rules.empty()) std::abort();
  return 0;
}
