#pragma once

#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

namespace lockstep::cli {

/// A file that appears whole, at `commit`, or not at all. Each step throws BadInput with the cause.
class OutputFile {
 public:
  /// Refuses a path that is one of `inputs`, under any name.
  OutputFile(std::string path, const std::vector<std::string>& inputs);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  std::string target_;
  std::string draft_;  ///< empty where the target is a device or a pipe, which cannot be replaced
  std::FILE* stream_ = nullptr;
};

}  // namespace lockstep::cli
