#include "lockstep/ingest/document.hpp"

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
  thread_local ingest::JsonParser parser;
  thread_local ingest::Batch batch;
  batch.clear();
  const ingest::Piece whole{0, text.size(), 1};
  if (!parser.parse(text, {&whole, 1}, batch)) throw ReadError(ingest::find_json_flaw(text).cause);
  return Document(batch.events.front().json);
}

}  // namespace lockstep
