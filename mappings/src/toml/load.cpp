#include "lockstep/ingest/text_file.hpp"
#include "lockstep/mapping/builtin.hpp"
#include "toml/rules.hpp"

namespace lockstep::detail {

MappingEntry load_toml_mapping(const std::string& path) {
  std::string text;
  try {
    text = read_text_file(path);
  } catch (const ReadError& error) {
    throw BadInput(error.what());
  }
  const std::shared_ptr<const mappings::RuleFile> rules = mappings::parse_rules(text, path);
  return {path, "A mapping from a file", rules->model,
          [rules](const Schema& model) { return mappings::make_rule_mapping(rules, model); }};
}

}  // namespace lockstep::detail
