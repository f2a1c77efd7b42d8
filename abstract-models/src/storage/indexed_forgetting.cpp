// How the indexed store stays small.

#include "lockstep/storage/indexed.hpp"

namespace lockstep::storage {

/// Keeps the versions that an active reader sees or a later one could. Returns whether the key can go.
bool IndexedStore::forget_versions(Key& entry) const {
  auto& versions = entry.versions;
  std::size_t kept = 0;
  std::size_t place = 0;
  for (; place + 1 < versions.size() && versions[place + 1].ts <= oldest_.ts; ++place) {
    const auto reader = readers_.lower_bound(versions[place].ts);
    if (reader == readers_.end() || reader->first >= versions[place + 1].ts) continue;
    if (kept != place) versions[kept] = std::move(versions[place]);
    ++kept;
  }
  versions.erase(versions.begin() + static_cast<std::ptrdiff_t>(kept),
                 versions.begin() + static_cast<std::ptrdiff_t>(place));
  if (versions.capacity() > 64 + 8 * versions.size()) versions.shrink_to_fit();

  if (entry.holder != nullptr || versions.size() > 1) return false;
  if (versions.empty()) return true;
  // A removal that every reader sees gives the same answers as no version at all.
  const Version& last = versions.back();
  return last.value.is_none() && last.ts <= oldest_.ts &&
         (readers_.empty() || last.ts <= readers_.begin()->first);
}

void IndexedStore::sweep() {
  unstable_keys_.clear();
  last_key_ = &blank_key_;
  boost::unordered::erase_if(keys_, [&](const auto& named) {
    Key& entry = *named.second;
    if (forget_versions(entry)) return true;
    entry.unstable = !entry.versions.empty() && entry.versions.back().ts > stable_.ts;
    if (entry.unstable) unstable_keys_.push_back(&entry);
    return false;
  });
  // The blank entry may bear the name of a key that was added since.
  if (const auto found = keys_.find(blank_key_.name); found != keys_.end()) last_key_ = found->second.get();
  if (stable_.ts) log_ = log_.compacted(*stable_.ts);
  // A sweep costs what is held, so the next waits until as much has been added.
  until_sweep_ = sweep_period_ == 0 ? 0 : std::max(sweep_period_, footprint());
}

std::size_t IndexedStore::footprint() const {
  std::size_t held = keys_.size() + log_.size();
  for (const auto& named : keys_) held += named.second->versions.size();
  return held;
}

}  // namespace lockstep::storage
