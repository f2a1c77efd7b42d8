#include "operands.hpp"

#include <algorithm>
#include <filesystem>

namespace lockstep::cli {
namespace {

namespace fs = std::filesystem;

/// `above`: the folders being walked, so that a link back into one is not followed.
void add_folder(const fs::path& folder, std::vector<fs::path> above, std::vector<std::string>& files) {
  std::error_code error;
  const fs::path resolved = fs::canonical(folder, error);
  if (std::find(above.begin(), above.end(), resolved) != above.end()) return;
  above.push_back(resolved);
  std::vector<fs::path> entries;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    entries.push_back(entry->path());
  }
  if (error) return files.push_back(folder.string());
  std::sort(entries.begin(), entries.end());
  for (const fs::path& path : entries) {
    const std::string kind = path.extension().string();
    if (path.filename().string().starts_with('.')) continue;
    if (fs::is_directory(path, error)) {
      add_folder(path, above, files);
    } else if (kind != ".toml" && kind != ".md" && kind != ".html" && kind != ".xml" &&
               !fs::is_other(path, error)) {
      files.push_back(path.string());
    }
  }
}

}  // namespace

std::vector<std::string> files_under(const std::vector<std::string>& operands) {
  std::vector<std::string> files;
  for (const std::string& operand : operands) {
    const std::size_t before = files.size();
    std::error_code ignored;
    if (operand != "-" && fs::is_directory(operand, ignored)) add_folder(operand, {}, files);
    if (files.size() == before) files.push_back(operand);
  }
  return files;
}

}  // namespace lockstep::cli
