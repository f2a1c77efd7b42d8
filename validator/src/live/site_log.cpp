#include "live/site_log.hpp"

namespace lockstep::live {

SiteLog::Number SiteLog::number_of(hooks::Site site) {
  const std::size_t home = reinterpret_cast<std::uintptr_t>(site.file) + static_cast<std::size_t>(site.line);
  for (std::size_t probe = 0; site.file != nullptr && probe < table_size; ++probe) {
    const std::size_t slot = (home + probe) % table_size;
    if (sites_[slot].file == nullptr) sites_[slot] = site;
    if (sites_[slot].file == site.file && sites_[slot].line == site.line) return static_cast<Number>(slot);
  }
  return table_size;
}

void SiteLog::spill() {
  if (spilled_ == 0) earlier_.reset(std::tmpfile());
  spill_failed_ = spill_failed_ || !earlier_ || std::fseek(earlier_.get(), 0, SEEK_END) != 0 ||
                  std::fwrite(recent_.data(), sizeof(Number), block_size, earlier_.get()) != block_size;
  spilled_ += block_size;
  recent_.clear();
}

hooks::Site SiteLog::of_line(std::uint64_t line) const {
  if (line == 0 || line > spilled_ + recent_.size()) return {};
  Number number = table_size;
  if (line > spilled_) {
    number = recent_[line - spilled_ - 1];
  } else if (spill_failed_ ||
             std::fseek(earlier_.get(), static_cast<long>((line - 1) * sizeof number), SEEK_SET) != 0 ||
             std::fread(&number, sizeof number, 1, earlier_.get()) != 1) {
    return {};
  }
  return number < table_size ? sites_[number] : hooks::Site{};
}

}  // namespace lockstep::live
