#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <vector>

#include "lockstep/hooks/sink.hpp"

namespace lockstep::live {

/// The hook behind each line, in flat memory. A model that holds steps back may blame any earlier line.
class SiteLog {
 public:
  void add(hooks::Site site) {
    if (recent_.size() == block_size) spill();
    recent_.push_back(number_of(site));
  }

  /// An empty site if it is not known.
  [[nodiscard]] hooks::Site of_line(std::uint64_t line) const;

 private:
  using Number = std::uint16_t;
  static constexpr std::size_t block_size = 1 << 16;
  static constexpr std::size_t table_size = 1 << 12;
  struct Closer {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  Number number_of(hooks::Site site);
  void spill();

  std::vector<hooks::Site> sites_ =
      std::vector<hooks::Site>(table_size);  ///< a hash table; a site's number is its slot
  std::vector<Number> recent_;
  std::unique_ptr<std::FILE, Closer> earlier_;
  std::uint64_t spilled_ = 0;
  bool spill_failed_ = false;
};

}  // namespace lockstep::live
