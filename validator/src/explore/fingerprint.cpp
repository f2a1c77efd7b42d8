#include "explore/fingerprint.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "lockstep/model/violation.hpp"

namespace lockstep::exploring {
namespace {

constexpr std::size_t most_renamings = 50'000;

std::vector<Permutation> permutations_of(int size, bool permute) {
  std::vector<Permutation> all;
  Permutation next;
  std::iota(next.to.begin(), next.to.end(), 0);
  do {
    for (int member = 0; member < Permutation::capacity; ++member) next.from[next.to[member]] = member;
    all.push_back(next);
  } while (permute && all.size() <= most_renamings &&
           std::next_permutation(next.to.begin(), next.to.begin() + size));
  return all;
}

bool precedes(std::span<const std::byte> a, std::span<const std::byte> b) {
  if (a.size() != b.size()) return a.size() < b.size();
  return !a.empty() && std::memcmp(a.data(), b.data(), a.size()) < 0;
}

}  // namespace

RenamingGroup::RenamingGroup(const std::vector<int>& set_sizes, bool permute) : sets_(set_sizes.size()) {
  std::vector<std::vector<Permutation>> choices;
  for (const int size : set_sizes) {
    if (size < 0 || size > Permutation::capacity) throw BadInput("a symmetric set has at most 16 members");
    choices.push_back(permutations_of(size, permute));
    size_ *= choices.back().size();
    if (size_ > most_renamings) {
      throw BadInput(
          "--symmetry would try over 50,000 renamings of each state; lower a bound or leave it out");
    }
  }
  for (std::size_t index = 0; index < size_; ++index) {
    std::size_t digits = index;
    for (const std::vector<Permutation>& choice : choices) {
      permutations_.push_back(choice[digits % choice.size()]);
      digits /= choice.size();
    }
  }
}

Fingerprint Fingerprinter::operator()(StateBytes state) {
  bool found = false;
  for (std::size_t index = 0; index < group_.size(); ++index) {
    if (group_.size() > 1 && !system_.prefers(state, group_[index])) continue;
    other_.clear();
    if (!system_.identify(state, group_[index], other_)) return fingerprint_of(state);
    if (!found || precedes(other_.bytes(), least_.bytes())) {
      std::swap(least_, other_);
      canonical_ = index;
      found = true;
    }
  }
  if (!found) throw BadInput("the subject's `prefers` rules out every renaming of a state");
  return fingerprint_of(least_.bytes());
}

}  // namespace lockstep::exploring
