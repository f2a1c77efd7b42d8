#include "lockstep/ingest/document.hpp"

#include <optional>
#include "json_parser.hpp"
#include "json_syntax.hpp"
#include "limits.hpp"

namespace lockstep {

Document::Document(const Json& json) {
  auto arena = std::make_shared<detail::Arena>();
  root_ = arena->keep(json);
  storage_ = std::move(arena);
}

Document Document::parse(std::string_view text) {
  if (text.size() > ingest::most_event_bytes) throw ReadError("the value is larger than 64 MiB");
  // Live assertions can parse while the process exits, when the thread's own scratch space is gone.
  thread_local bool scratch_is_gone = false;
  struct Scratch {
    ingest::JsonParser parser;
    ingest::Batch batch;
    ~Scratch() { scratch_is_gone = true; }
  };
  thread_local Scratch kept;
  std::optional<Scratch> spare;
  auto& [parser, batch] = scratch_is_gone ? spare.emplace() : kept;
  batch.clear();
  const ingest::Piece whole{0, text.size(), 1};
  if (!parser.parse(text, {&whole, 1}, batch)) throw ReadError(ingest::find_json_flaw(text).cause);
  return Document(batch.events.front().json);
}

}  // namespace lockstep
