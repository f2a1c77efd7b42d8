#include "output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>

#include "lockstep/model/violation.hpp"

namespace lockstep::cli {
namespace {

bool is_same_file(const struct stat& file, const std::string& input) {
  struct stat other {};
  const int failed = input == "-" ? fstat(STDIN_FILENO, &other) : stat(input.c_str(), &other);
  return failed == 0 && other.st_dev == file.st_dev && other.st_ino == file.st_ino;
}

}  // namespace

OutputFile::OutputFile(std::string path, const std::vector<std::string>& inputs) : path_(std::move(path)) {
  if (path_.empty()) throw BadInput("an output file needs a name");
  struct stat existing {};
  const bool exists = stat(path_.c_str(), &existing) == 0;
  if (exists && !S_ISREG(existing.st_mode)) {
    stream_ = std::fopen(path_.c_str(), "we");
    if (stream_ == nullptr) fail();
    return;
  }
  for (const std::string& input : inputs) {
    if (exists && is_same_file(existing, input))
      throw BadInput(path_ + ": will not write over the input " + input);
  }
  target_ = exists ? std::filesystem::canonical(path_).string() : path_;
  const std::filesystem::path target(target_);
  const std::string stem = (target.parent_path() / (".lockstep-" + std::to_string(getpid()) + '-')).string();
  int descriptor = -1;
  for (int attempt = 0; descriptor < 0; ++attempt) {
    draft_ = stem + std::to_string(attempt);
    descriptor = open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0 && errno != EEXIST) fail();
  }
  if (exists) fchmod(descriptor, existing.st_mode & 0777);
  stream_ = fdopen(descriptor, "w");
}

OutputFile::~OutputFile() {
  if (stream_ != nullptr) std::fclose(stream_);
  if (!draft_.empty()) unlink(draft_.c_str());
}

void OutputFile::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stream_) != bytes.size()) fail();
}

void OutputFile::commit() {
  if (std::fclose(std::exchange(stream_, nullptr)) != 0) fail();
  if (!draft_.empty() && std::rename(draft_.c_str(), target_.c_str()) != 0) fail();
  draft_.clear();
}

void OutputFile::fail() const { throw BadInput(path_ + ": cannot write: " + std::strerror(errno)); }

}  // namespace lockstep::cli
