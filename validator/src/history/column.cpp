#include "column.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <new>

namespace lockstep::history {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;

bool is_mapped(std::size_t size) { return size >= huge_page; }
std::size_t whole_pages(std::size_t size) { return (size + huge_page - 1) / huge_page * huge_page; }

void* map_aligned(std::size_t size) {
  void* mapped = mmap(nullptr, size + huge_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(mapped) % huge_page;
  char* block = static_cast<char*>(mapped) + lead;
  if (lead > 0) munmap(mapped, lead);
  munmap(block + size, huge_page - lead);
  madvise(block, size, MADV_HUGEPAGE);
  return block;
}

}  // namespace

void* grow_block(void* block, std::size_t old_size, std::size_t size) {
  if (!is_mapped(size)) {
    void* grown = std::realloc(block, size);
    if (grown == nullptr) throw std::bad_alloc();
    return grown;
  }
  void* grown = map_aligned(whole_pages(size));
  if (!is_mapped(old_size)) {
    if (block != nullptr) std::memcpy(grown, block, old_size);
    std::free(block);
  } else if (mremap(block, whole_pages(old_size), whole_pages(size), MREMAP_MAYMOVE | MREMAP_FIXED, grown) ==
             MAP_FAILED) {
    munmap(grown, whole_pages(size));
    throw std::bad_alloc();
  }
  return grown;
}

void free_block(void* block, std::size_t size) {
  if (is_mapped(size)) {
    munmap(block, whole_pages(size));
  } else {
    std::free(block);
  }
}

}  // namespace lockstep::history
