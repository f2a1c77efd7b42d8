#include "parse.hpp"

#include <CLI/CLI.hpp>
#include <span>

#include "lockstep/model/spelling.hpp"

namespace lockstep::cli {
namespace {

void declare(CLI::App& app, const Command& command) {
  CLI::App* parser = app.add_subcommand(command.name, command.summary);
  parser->allow_extras();
  if (command.operands != Command::Operands::none) {
    parser->add_option(command.operand)->expected(0, -1)->allow_extra_args()->type_name("");
  }
  for (const Option& option : command.options) {
    if (option.argument.empty()) {
      parser->add_flag(option.name)->description(option.help);
    } else {
      parser->add_option(option.name)->description(option.help)->type_name(option.argument)->take_all();
    }
  }
}

void check_operands(const Command& command, const std::vector<std::string>& operands) {
  using Operands = Command::Operands;
  const bool needs_one = command.operands == Operands::one || command.operands == Operands::many;
  if (operands.empty() && needs_one)
    throw BadInput(command.name + " needs a " + command.operand + "; see --help");
  if (operands.size() > 1 && command.operands != Operands::many) {
    throw BadInput(command.name + " takes one " + command.operand + ", not " + detail::listed(operands));
  }
}

Arguments arguments_of(const CLI::App& parser, const Command& command,
                       std::span<const char* const> verbatim) {
  Arguments arguments;
  std::vector<std::string> names;
  for (const Option& option : command.options) {
    names.push_back(option.name);
    const std::vector<std::string>& values = parser.get_option(option.name)->results();
    if (values.size() > 1 && !option.repeats && !option.argument.empty())
      throw BadInput(option.name + " is given twice");
    if (!values.empty()) arguments.options[option.name] = values;
  }
  for (const std::string& extra : parser.remaining()) {
    if (!extra.starts_with('-')) throw BadInput(command.name + " takes no operand, but was given " + extra);
    throw BadInput(detail::unknown("option", extra.substr(0, extra.find('=')), names));
  }
  if (command.operands != Command::Operands::none)
    arguments.operands = parser.get_option(command.operand)->results();
  arguments.operands.insert(arguments.operands.end(), verbatim.begin(), verbatim.end());
  check_operands(command, arguments.operands);
  return arguments;
}

}  // namespace

Parsed parse(int argc, const char* const* argv, const Commands& commands, const std::string& version) {
  const std::string path = argc > 0 ? argv[0] : "lockstep";
  CLI::App app("Checks that an implementation refines an abstract model.", path.substr(path.rfind('/') + 1));
  app.set_version_flag("--version", "lockstep " + version);
  app.footer("Exit codes: 0 refines, 1 violation, 2 error, 3 inconclusive.");
  app.require_subcommand(0, 1)->allow_extras();
  app.get_formatter()->column_width(30);
  std::vector<std::string> names;
  for (const Command& command : commands) {
    declare(app, command);
    names.push_back(command.name);
  }
  // CLI11 hands what follows `--` to the program rather than the command, so that is split off here.
  const auto* const dashes = std::find(argv, argv + argc, std::string_view("--"));
  const std::span<const char* const> verbatim(std::min(dashes + 1, argv + argc), argv + argc);
  try {
    app.parse(static_cast<int>(dashes - argv), argv);
  } catch (const CLI::CallForVersion& asked) {
    return {.text = std::string(asked.what()) + '\n'};
  } catch (const CLI::CallForHelp&) {
    return {.text = app.help()};
  } catch (const CLI::ParseError& error) {
    throw BadInput(error.what());
  }
  if (!app.remaining().empty()) throw BadInput(detail::unknown("command", app.remaining().front(), names));
  for (const Command& command : commands) {
    const CLI::App& parser = *app.get_subcommand(command.name);
    if (parser.parsed()) return {&command, arguments_of(parser, command, verbatim), ""};
  }
  throw BadInput("name a command: " + detail::listed(names, "or") + "; see --help");
}

}  // namespace lockstep::cli
