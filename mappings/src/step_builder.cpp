#include "lockstep/mapping/step_builder.hpp"

#include "lockstep/ingest/document.hpp"

namespace lockstep {

Json StepBuilder::json(const Value& value) {
  if (value.is_none()) return {};
  if (const auto integer = value.as_integer()) return Json::integer(*integer);
  if (const auto text = value.as_text()) return json(*text);
  return arena_.keep(Document::parse(to_string(value)).json());
}

}  // namespace lockstep
