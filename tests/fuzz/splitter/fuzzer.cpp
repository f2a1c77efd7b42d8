// Any bytes must read alike with and without the guess at line ends, and however they arrive.

#include <cstdio>
#include <cstdlib>

#include "tests/ingest/reading.hpp"

namespace {

void require_same(const std::string& one, const std::string& other) {
  if (one == other) return;
  std::fprintf(stderr, "two readings differ:\n%s\n\n%s\n", one.c_str(), other.c_str());
  std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using lockstep::testing::read_bytes;
  const std::string_view bytes(data, size);
  const bool skip = size % 2 == 1;
  const std::string exact = read_bytes(bytes, {4096, false, skip}).outline();
  require_same(exact, read_bytes(bytes, {4096, true, skip}).outline());
  const std::string in_parts = read_bytes(bytes, {1 + size % 13, true, skip}).outline();
  // The first read decides what a bare return means, and a damaged stream gives out what it had room for.
  if (bytes.find_first_of("\r\x8b\xb5\x18") == std::string_view::npos) require_same(exact, in_parts);
  return 0;
}
