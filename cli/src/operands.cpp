#include "operands.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <map>

namespace lockstep::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::array no_traces{".toml", ".md", ".html", ".xml"};

/// `above`: the folders being walked, so that a link back into one is not followed.
void add_folder(const fs::path& folder, std::vector<fs::path> above, std::vector<std::string>& files) {
  std::error_code error;
  const fs::path resolved = fs::canonical(folder, error);
  if (std::find(above.begin(), above.end(), resolved) != above.end()) return;
  above.push_back(resolved);
  std::map<std::string, fs::directory_entry> entries;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    entries.emplace(entry->path().filename().string(), *entry);
  }
  if (error) return files.push_back(folder.string());
  for (const auto& [name, entry] : entries) {
    const auto ends_in = [&, &name = name](const char* ending) { return name.ends_with(ending); };
    if (name.starts_with('.')) continue;
    if (entry.is_directory(error)) {
      add_folder(entry.path(), above, files);
    } else if (std::none_of(no_traces.begin(), no_traces.end(), ends_in) && !entry.is_other(error)) {
      files.push_back(entry.path().string());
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
