#pragma once

#include <memory>
#include <string>

#include "batch.hpp"
#include "byte_stream.hpp"

namespace lockstep::ingest {

struct FileAccess {
  bool follow = false;
  bool keep_open = true;  ///< if not, a regular file is open only during a read
};

/// The bytes of a file, a pipe or standard input. It ends early once a halt is requested.
class FileStream : public ByteStream {
 public:
  std::uint64_t bytes_read = 0;
  std::uint64_t bytes_in_all = 0;  ///< 0 where it is not known
  std::uint64_t rotations = 0;     ///< how often a followed file was replaced or emptied
};

/// Throws ReadError.
std::unique_ptr<FileStream> open_file(const std::string& path, FileAccess access, const Halt& halt);

}  // namespace lockstep::ingest
