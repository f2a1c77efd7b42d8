#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "lockstep/explorable.hpp"

namespace lockstep::exploring {

using detail::StateBytes;
using detail::System;
using Fingerprint = std::uint64_t;

inline Fingerprint fingerprint_of(std::span<const std::byte> bytes) {
  static_assert(sizeof(std::size_t) == sizeof(Fingerprint));
  return std::hash<std::string_view>{}({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

/// For tables of fingerprints, which need no more mixing.
struct AlreadyHashed {
  using is_avalanching = void;
  std::size_t operator()(Fingerprint fingerprint) const { return fingerprint; }
};

/// Every way to permute some sets, each on its own. The first renames nothing.
class RenamingGroup {
 public:
  /// Holds only the first unless `permute`. Throws BadInput if there are too many to try on each state.
  RenamingGroup(const std::vector<int>& set_sizes, bool permute);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] Renaming operator[](std::size_t index) const {
    return Renaming(permutations_).subspan(index * sets_, sets_);
  }

 private:
  std::size_t sets_;
  std::size_t size_ = 1;
  std::vector<Permutation> permutations_;
};

/// Gives one fingerprint to all the states that the group renames into each other. One for each thread.
class Fingerprinter {
 public:
  Fingerprinter(const System& system, const RenamingGroup& group) : system_(system), group_(group) {}

  Fingerprint operator()(StateBytes state);
  /// The renaming that took the last state to the form that stands for its class.
  [[nodiscard]] Renaming canonical_renaming() const { return group_[canonical_]; }

 private:
  const System& system_;
  const RenamingGroup& group_;
  Identity least_;
  Identity other_;
  std::size_t canonical_ = 0;
};

}  // namespace lockstep::exploring
