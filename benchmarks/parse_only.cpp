// The baseline of the benchmarks: simdjson parses every line of a file, on one thread, and nothing else.
// It reads small blocks, which stay in the cache; that is faster than loading the file whole.

#include <fcntl.h>
#include <simdjson.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>
#include <vector>

int main(int argc, char** argv) {
  const int file = argc == 2 ? open(argv[1], O_RDONLY) : -1;
  if (file < 0) {
    std::fputs("usage: parse-only FILE\n", stderr);
    return 2;
  }
  constexpr std::size_t block = 256 * 1024;
  std::vector<char> buffer(block + simdjson::SIMDJSON_PADDING);
  simdjson::dom::parser parser;
  parser.threaded = false;
  std::size_t held = 0;
  std::size_t documents = 0;
  for (ssize_t got = 0; (got = read(file, buffer.data() + held, block - held)) > 0;) {
    held += static_cast<std::size_t>(got);
    const std::size_t lines = std::string_view(buffer.data(), held).rfind('\n') + 1;
    simdjson::dom::document_stream stream = parser.parse_many(buffer.data(), lines, block + 1);
    for (const auto document : stream) {
      if (document.error() != simdjson::SUCCESS) return 1;
      ++documents;
    }
    held -= lines;
    std::memmove(buffer.data(), buffer.data() + lines, held);
  }
  std::printf("%zu\n", documents);
  return held == 0 ? 0 : 1;
}
