#include "explore/storage_subject.hpp"

#include "explore/subjects.hpp"
#include "lockstep/explorable.hpp"

namespace lockstep::exploring {
namespace {

constexpr int most_storage_txns = 5;
constexpr int most_storage_keys = 4;

/// A state with no spare room is quicker to copy and to scan, so the usual bounds have their own.
std::unique_ptr<detail::System> make_storage_system(const SubjectOptions& options) {
  if (options.settings.integer("txns") <= 2 && options.settings.integer("keys") <= 2) {
    return std::make_unique<detail::SystemOf<StorageSubject<Plain, 2, 2>>>(options);
  }
  return std::make_unique<detail::SystemOf<StorageSubject<Plain, most_storage_txns, most_storage_keys>>>(
      options);
}

}  // namespace

SubjectEntry storage_subject() {
  return {
      .name = "storage",
      .summary = "every use of one Storage store that keeps the caller's contract",
      .settings =
          {{"keys", "how many keys there are", "2", {}, 1, most_storage_keys},
           {"txns", "how many transactions run, each once", "2", {}, 1, most_storage_txns},
           {"max_ts", "timestamps run from 1 to this", "3", {}, 1, 100},
           {"ignore_prepare", "what a transaction may begin with", "false", {"false", "any"}},
           {"stable", "adds set_stable, set_oldest and rollback_to_stable", "false", {"false", "true"}}},
      .faults = {{std::string(stale_snapshot_fault),
                  "a reader misses a prepared commit that came after it began"}},
      .explorable = std::make_shared<ExplorableSubject>(ExplorableSubject{make_storage_system}),
  };
}

}  // namespace lockstep::exploring
