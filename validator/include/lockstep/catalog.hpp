#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "lockstep/checker.hpp"

namespace lockstep {

class ExplorableSubject;
class ProvableSubject;

/// A bounded system for `explore` and `prove`. Either engine's part may be missing.
struct SubjectEntry {
  struct Fault {
    std::string name;
    std::string summary;
  };
  std::string name;
  std::string summary;
  std::vector<SettingSpec> settings;
  std::vector<Fault> faults;
  std::shared_ptr<const ExplorableSubject> explorable;
  std::shared_ptr<const ProvableSubject> provable;
};

/// The models, mappings and subjects that can be named. The built-in ones are added like a user's own.
class Catalog {
 public:
  /// A model or mapping replaces an earlier one of its name.
  void add(ModelEntry model);
  void add(MappingEntry mapping);
  /// A subject fills in what an earlier one of its name lacks, so each engine can add its own part.
  void add(SubjectEntry subject);

  // Each throws BadInput for an unknown name, with a suggestion.
  [[nodiscard]] const ModelEntry& model(std::string_view name) const;
  [[nodiscard]] const SubjectEntry& subject(std::string_view name) const;
  /// A mapping by its name, else loaded from the TOML file at that path.
  [[nodiscard]] MappingEntry mapping(std::string_view name_or_path) const;

  [[nodiscard]] const std::vector<ModelEntry>& models() const { return models_; }
  [[nodiscard]] const std::vector<MappingEntry>& mappings() const { return mappings_; }
  [[nodiscard]] const std::vector<SubjectEntry>& subjects() const { return subjects_; }

 private:
  std::vector<ModelEntry> models_;
  std::vector<MappingEntry> mappings_;
  std::vector<SubjectEntry> subjects_;
};

/// The built-in models and mappings. A program that uses only these does not link Z3.
Catalog builtin_models();
/// The same, and the built-in subjects.
Catalog builtin_catalog();

}  // namespace lockstep
