#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lockstep/catalog.hpp"

namespace lockstep::cli {

/// One option of a command. The parser, `--help`, the manual page and completion all come from these.
struct Option {
  std::string name;      ///< `--model`
  std::string argument;  ///< `NAME`; empty for a flag. `FILE`, `FOLDER` and `MODEL` guide completion.
  std::string help;
  bool repeats = false;
};

/// What the user gave. Each accessor throws BadInput for a value of the wrong form.
class Arguments {
 public:
  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>, std::less<>> options;

  [[nodiscard]] bool has(std::string_view option) const { return options.contains(option); }
  /// Empty if the option was not given.
  [[nodiscard]] std::string text(std::string_view option) const;
  [[nodiscard]] std::optional<std::uint64_t> count(std::string_view option) const;
  [[nodiscard]] std::optional<std::chrono::duration<double>> seconds(std::string_view option) const;
  /// A size with a binary unit, such as `500M` or `2GiB`.
  [[nodiscard]] std::optional<std::uint64_t> bytes(std::string_view option) const;
  /// Every NAME=VALUE given to the option.
  [[nodiscard]] GivenSettings settings(std::string_view option = "--set") const;
};

struct Invocation {
  const Catalog& catalog;
  const Arguments& arguments;
  const std::atomic<bool>& interrupted;  ///< set by Ctrl-C or SIGTERM
};

struct Command {
  enum class Operands { none, at_most_one, one, many };
  std::string name;
  std::string summary;
  std::string operand;  ///< `TRACE`
  Operands operands = Operands::none;
  std::vector<Option> options;  ///< every command also takes `--json`
  /// BadInput and ReadError may escape: they become an error report.
  std::function<Verdict(const Invocation&)> run;
};

using Commands = std::vector<Command>;

void add_check_command(Commands& commands);
void add_mapping_commands(Commands& commands);
void add_explore_commands(Commands& commands);
void add_prove_commands(Commands& commands);
void add_shrink_command(Commands& commands);
void add_merge_command(Commands& commands);
void add_list_command(Commands& commands);

Commands all_commands();
std::string version();

}  // namespace lockstep::cli
