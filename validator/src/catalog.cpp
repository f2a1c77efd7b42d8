#include "lockstep/catalog.hpp"

#include <unistd.h>

#include "lockstep/mapping/builtin.hpp"
#include "lockstep/model/spelling.hpp"

namespace lockstep {
namespace {

template <class Entries>
auto* entry_named(Entries& entries, std::string_view name) {
  for (auto& entry : entries) {
    if (detail::equal_ignoring_case(entry.name, name)) return &entry;
  }
  return decltype(entries.data()){};
}

template <class Entry>
const Entry& required_entry(const std::vector<Entry>& entries, std::string_view what, std::string_view name) {
  if (const Entry* entry = entry_named(entries, name)) return *entry;
  std::vector<std::string> names;
  names.reserve(entries.size());
  for (const Entry& entry : entries) names.push_back(entry.name);
  throw BadInput(detail::unknown(what, name, names));
}

template <class Entry>
void add_or_replace(std::vector<Entry>& entries, Entry entry) {
  Entry* known = entry_named(entries, entry.name);
  (known == nullptr ? entries.emplace_back() : *known) = std::move(entry);
}

}  // namespace

void Catalog::add(ModelEntry model) { add_or_replace(models_, std::move(model)); }

void Catalog::add(MappingEntry mapping) { add_or_replace(mappings_, std::move(mapping)); }

void Catalog::add(SubjectEntry subject) {
  SubjectEntry* known = entry_named(subjects_, subject.name);
  if (known == nullptr) return subjects_.push_back(std::move(subject));
  if (!known->explorable) known->explorable = subject.explorable;
  if (!known->provable) known->provable = subject.provable;
}

const ModelEntry& Catalog::model(std::string_view name) const {
  return required_entry(models_, "model", name);
}

const SubjectEntry& Catalog::subject(std::string_view name) const {
  return required_entry(subjects_, "subject", name);
}

MappingEntry Catalog::mapping(std::string_view name_or_path) const {
  const std::string path(name_or_path);
  const bool is_file = entry_named(mappings_, path) == nullptr &&
                       (path.find_first_of("./") != std::string::npos || access(path.c_str(), F_OK) == 0);
  return is_file ? detail::load_toml_mapping(path) : required_entry(mappings_, "mapping", path);
}

}  // namespace lockstep
