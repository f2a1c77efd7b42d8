#include "lockstep/storage/log.hpp"

namespace lockstep::storage {

Log Log::up_to(const Timestamp& stable) const {
  const Entry* greatest = nullptr;
  const Entry* greatest_commit = nullptr;
  for (const Row& row : rows_) {
    const Entry& entry = row.entry;
    if (entry.ts > stable) continue;
    if (greatest == nullptr || entry.ts >= greatest->ts) greatest = &entry;
    if (entry.commit && (greatest_commit == nullptr || entry.ts >= greatest_commit->ts))
      greatest_commit = &entry;
  }
  Log log;
  if (greatest_commit != nullptr) log.append(*greatest_commit);
  if (greatest != nullptr && greatest != greatest_commit) log.append(*greatest);
  return log;
}

Log Log::compacted(const Timestamp& stable) const {
  Log log = up_to(stable);
  for (const Row& row : rows_) {
    if (row.entry.ts > stable) log.append(row.entry);
  }
  return log;
}

}  // namespace lockstep::storage
