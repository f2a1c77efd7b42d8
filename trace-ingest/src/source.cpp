#include "lockstep/ingest/source.hpp"

#include <sys/resource.h>

#include <algorithm>

#include "file_reader.hpp"
#include "lockstep/ingest/names.hpp"
#include "merge.hpp"
#include "read_ahead.hpp"

namespace lockstep {
namespace {

// A merge leaves most descriptors to the rest of the program.
std::size_t files_to_keep_open() {
  rlimit limit{};
  return ::getrlimit(RLIMIT_NOFILE, &limit) == 0 ? std::min<rlim_t>(limit.rlim_cur / 4, 1024) : 1;
}

// Every file of a merge has a batch in memory, so more files get smaller ones.
std::size_t chunk_bytes_for(std::size_t files) {
  constexpr std::size_t in_all = std::size_t{256} << 10;
  constexpr std::size_t least = std::size_t{4} << 10;
  return std::clamp(in_all / files, least, ingest::FileSettings().chunk_bytes);
}

}  // namespace

std::unique_ptr<EventSource> open_trace(const std::vector<std::string>& paths, const ReadOptions& options) {
  if (paths.empty()) throw ReadError("no trace was named");
  if (paths.size() > 1 && options.merge_by.empty())
    throw ReadError("several files make one trace only with --merge-by");
  if (std::ranges::count(paths, "-") > 1) throw ReadError("standard input can be read only once");

  std::vector<std::string> names = detail::names_of_paths(paths);
  auto halt = std::make_unique<ingest::Halt>();
  halt->asked = options.stop;
  const auto parser = std::make_shared<ingest::JsonParser>();
  const std::size_t kept_open = paths.size() == 1 ? 1 : files_to_keep_open();
  std::vector<std::unique_ptr<ingest::BatchReader>> readers;
  for (std::uint32_t index = 0; index < paths.size(); ++index) {
    auto file = ingest::open_file(paths[index], {options.follow, index < kept_open}, *halt);
    ingest::FileSettings settings{names[index], index, options.skip_text_lines,
                                  chunk_bytes_for(paths.size())};
    readers.push_back(
        std::make_unique<ingest::FileReader>(std::move(file), std::move(settings), parser, *halt));
  }
  auto reader = options.merge_by.empty() ? std::move(readers.front())
                                         : ingest::merged(std::move(readers), names, options, *halt);
  return ingest::as_source(std::move(halt), std::move(reader), options);
}

}  // namespace lockstep
