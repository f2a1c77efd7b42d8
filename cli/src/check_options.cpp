#include "lockstep/ingest/document.hpp"
#include "lockstep/mapping/decode.hpp"
#include "output.hpp"

namespace lockstep::cli {

std::vector<Option> reading_options() {
  return {{"--allow-truncated", "", "Ignore a last line that was cut off"},
          {"--skip-text-lines", "", "Skip and count lines that hold no event"},
          {"--merge-by", "POINTER", "The files are one trace: merge them by this field"}};
}

ReadOptions read_options(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  ReadOptions options;
  options.skip_text_lines = arguments.has("--skip-text-lines");
  options.allow_truncated = arguments.has("--allow-truncated");
  options.merge_by = arguments.text("--merge-by");
  options.follow = arguments.has("--follow");
  options.stop = &invocation.interrupted;
  return options;
}

std::vector<Option> checking_options() {
  std::vector<Option> options{
      {"--model", "MODEL", "The model to check against; it overrides a mapping's own"},
      {"--mapping", "MAPPING", "A TOML file or a built-in mapping, from events to the model's steps"},
      {"--set", "NAME=VALUE", "A setting of the model", true},
      {"--initial-value", "JSON", "What every key of a history holds at first (default null)"},
      {"--clock-error", "N", "How far apart clients' clocks may be, in the trace's unit (default 0)"},
      {"--timeout", "SECONDS", "Give up a search after this long"},
      {"--memory", "SIZE", "What a search may keep, such as 500M (default 4G)"}};
  for (Option& option : reading_options()) options.push_back(std::move(option));
  return options;
}

CheckOptions check_options(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  CheckOptions options;
  options.model = arguments.text("--model");
  options.mapping = arguments.text("--mapping");
  options.settings = arguments.settings();
  options.clock_error = arguments.count("--clock-error").value_or(0);
  options.timeout = arguments.seconds("--timeout");
  options.memory = arguments.bytes("--memory").value_or(options.memory);
  options.allow_truncated = arguments.has("--allow-truncated");
  options.read = read_options(invocation);
  options.live = options.read.follow;
  try {
    if (arguments.has("--initial-value")) {
      options.initial_value = decode_value(Document::parse(arguments.text("--initial-value")).json());
    }
  } catch (const ReadError& error) {
    throw BadInput(std::string("--initial-value must be JSON, such as 0 or '\"text\"': ") + error.what());
  }
  return options;
}

Catalog with_mapping_loaded(const Catalog& catalog, const std::string& mapping) {
  Catalog loaded = catalog;
  if (mapping.empty()) return loaded;
  try {
    MappingEntry entry = catalog.mapping(mapping);
    entry.name = mapping;
    loaded.add(std::move(entry));
  } catch (const BadInput&) {
    // Each check fails in the same way, and says so in its own report.
  }
  return loaded;
}

}  // namespace lockstep::cli
