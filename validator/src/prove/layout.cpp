#include <cstring>

#include "lockstep/provable.hpp"

namespace lockstep::detail {
namespace {

TermId word_at(const std::byte* state, std::size_t place) {
  TermId word = 0;
  std::memcpy(&word, state + place * sizeof word, sizeof word);
  return word;
}

}  // namespace

CellLayout::CellLayout(std::span<const std::byte> initial_state) {
  for (std::uint32_t place = 0; place < initial_state.size() / sizeof(TermId); ++place) {
    const TermId word = blank_.emplace_back(word_at(initial_state.data(), place));
    // Padding that happens to look like a constant does no harm: it becomes a cell that no rule touches.
    (word == false_term || word == true_term || is_constant(word) ? cells_ : others_).push_back(place);
  }
}

void CellLayout::read(const std::byte* state, Words& cells) const {
  cells.resize(cells_.size());
  for (std::size_t i = 0; i < cells_.size(); ++i) cells[i] = word_at(state, cells_[i]);
  for (const std::uint32_t place : others_) {
    if (word_at(state, place) == blank_[place]) continue;
    throw BadInput("the subject's State varies at byte " + std::to_string(place * sizeof(TermId)) +
                   ", in padding or a plain member; for a proof, use the domain's Bool, Int or Choice there");
  }
}

void CellLayout::write(const Words& cells, std::byte* state) const {
  std::memcpy(state, blank_.data(), blank_.size() * sizeof(TermId));
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    std::memcpy(state + cells_[i] * sizeof(TermId), &cells[i], sizeof(TermId));
  }
}

std::vector<std::size_t> CellLayout::within(const void* state, const void* member, std::size_t size) const {
  const std::uintptr_t start =
      reinterpret_cast<std::uintptr_t>(member) - reinterpret_cast<std::uintptr_t>(state);
  if (start >= blank_.size() * sizeof(TermId)) {
    throw BadInput("`abstract` and `name_cells` must refer to members of the state that they are given");
  }
  std::vector<std::size_t> indices;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    if (cells_[i] * sizeof(TermId) - start < size) indices.push_back(i);
  }
  return indices;
}

}  // namespace lockstep::detail
