// Whatever the EDN reader accepts must print as JSON that reads back the same.

#include <cstdlib>

#include "lockstep/ingest/document.hpp"
#include "trace-ingest/src/edn_parser.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  lockstep::detail::Arena arena;
  std::string json;
  try {
    json = to_string(lockstep::ingest::EdnParser().parse({data, size}, arena));
  } catch (const lockstep::ingest::Flaw& flaw) {
    if (flaw.cause.empty() || flaw.offset > size) std::abort();
    return 0;
  }
  if (to_string(lockstep::Document::parse(json).json()) != json) std::abort();
  return 0;
}
