// Writes the manual page and the Bash completion script.

#include <fmt/format.h>

#include "command.hpp"
#include "output_file.hpp"

namespace {

using lockstep::cli::Command;
using lockstep::cli::Commands;
using lockstep::cli::Option;

std::string roff(std::string_view text) {
  std::string out = "\\&";
  for (const char c : text) out += c == '-' ? "\\-" : c == '\\' ? "\\e" : std::string(1, c);
  return out;
}

std::string synopsis(const Command& command) {
  using Operands = Command::Operands;
  if (command.operands == Operands::none) return command.name;
  if (command.operands == Operands::at_most_one) return fmt::format("{} [{}]", command.name, command.operand);
  return fmt::format("{} {}{}", command.name, command.operand,
                     command.operands == Operands::many ? "..." : "");
}

std::string manual_page(const Commands& commands) {
  std::string page = fmt::format(R"(.TH LOCKSTEP 1 "" "lockstep {}"
.SH NAME
lockstep \- check that an implementation refines an abstract model
.SH SYNOPSIS
.B lockstep
.I COMMAND
.RI [ OPTION ]...
.RI [ OPERAND ]...
.SH DESCRIPTION
An implementation logs events, and a mapping turns each into steps of a model.
lockstep checks at every step that the model's guard holds and that its update
matches the state which the implementation reports.
It also explores and proves bounded systems.
.B lockstep list
names the models, mappings and subjects.
.SH COMMANDS
)",
                                 lockstep::cli::version());
  for (const Command& command : commands) {
    page += fmt::format(".SS {}\n{}.\n", synopsis(command), roff(command.summary));
    for (const Option& option : command.options) {
      page += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(option.name), roff(option.argument),
                          roff(option.help));
    }
  }
  return page + R"(.SH EXIT STATUS
.TP
0
refines: every step was checked and allowed.
.TP
1
violation: the model certainly refuses the trace.
.TP
2
error: bad input or usage.
.TP
3
inconclusive: the message says what would settle it.
.PP
Over several traces the status is the first of 1, 2, 3 and 0 that any of them gives.
.SH ENVIRONMENT
.TP
.B NO_COLOR
If set and not empty, reports have no colour, even on a terminal.
.SH EXAMPLES
.EX
lockstep check trace.jsonl \-\-model storage \-\-html report.html
lockstep check history.edn \-\-mapping jepsen \-\-model kvs:all
lockstep shrink trace.jsonl \-\-model storage \-\-output small.jsonl
.EE
.SH SEE ALSO
The manual, in share/doc/lockstep/docs under the installation's prefix.
)";
}

template <class Entries>
std::string names_of(const Entries& entries) {
  std::string names;
  for (const auto& entry : entries) names += (names.empty() ? "" : " ") + entry.name;
  return names;
}

/// The shell statement that sets `words` and `files` for an argument of this kind.
std::string completion_of(std::string_view argument, const lockstep::Catalog& catalog) {
  if (argument == "MODEL") return fmt::format("words='{}'", names_of(catalog.models()));
  if (argument == "SUBJECT") return fmt::format("words='{}'", names_of(catalog.subjects()));
  if (argument == "MAPPING") return fmt::format("words='{}' files=1", names_of(catalog.mappings()));
  const bool is_path =
      argument == "FILE" || argument == "FOLDER" || argument == "TRACE" || argument == "REPORT";
  return is_path ? "files=1" : ":";
}

std::string completion_script(const Commands& commands, const lockstep::Catalog& catalog) {
  std::string cases;
  for (const Command& command : commands) {
    for (const Option& option : command.options) {
      if (option.argument.empty()) continue;
      cases += fmt::format("    '{} {} '*) {} ;;\n", command.name, option.name,
                           completion_of(option.argument, catalog));
    }
    cases += fmt::format("    '{} '*' -'*) words='{} --help' ;;\n", command.name, names_of(command.options));
    cases += fmt::format("    '{} '*) {} ;;\n", command.name, completion_of(command.operand, catalog));
  }
  return fmt::format(R"sh(# Bash completion for lockstep.
_lockstep() {{
  # Bash breaks words at colons, which the names of models contain, so the line is split here.
  local line=${{COMP_LINE:0:COMP_POINT}} words='' files='' before
  local current=${{line##* }}
  read -ra before <<<"${{line%"$current"}}"
  case "${{before[1]-}} ${{before[-1]}} $current" in
    ' '*) words='{} --help --version' ;;
{}  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" ${{files:+-f}} -- "$current")
  [[ $files ]] && compopt -o filenames 2>/dev/null
  [[ $current == *:* && $COMP_WORDBREAKS == *:* ]] && COMPREPLY=("${{COMPREPLY[@]#"${{current%:*}}:"}}")
  return 0
}}
complete -F _lockstep lockstep
)sh",
                     names_of(commands), cases);
}

void write_file(const char* path, const std::string& content) {
  lockstep::cli::OutputFile file(path, {});
  file.write(content);
  file.commit();
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const Commands commands = lockstep::cli::all_commands();
  write_file(argv[1], manual_page(commands));
  write_file(argv[2], completion_script(commands, lockstep::builtin_catalog()));
}
