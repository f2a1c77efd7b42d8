#include "explore/limits.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>
#include <thread>

namespace lockstep::exploring {
namespace {

std::uint64_t available_memory() {
  auto bytes = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  std::ifstream machine("/proc/meminfo");
  std::uint64_t number = 0;
  for (std::string word; machine >> word;) {
    if (word == "MemAvailable:" && machine >> number) bytes = number * 1024;
  }
  std::ifstream container("/sys/fs/cgroup/memory.max");
  if (container >> number) bytes = std::min(bytes, number);
  return bytes;
}

unsigned available_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace

Budget::Budget(const ExploreOptions& options)
    : options_(options),
      memory_(options.memory ? *options.memory : available_memory() / 3 * 2),
      threads_(options.threads != 0 ? options.threads : available_cores()) {}

std::optional<Limit> Budget::spent() const {
  if (options_.stop != nullptr && options_.stop->load()) return Limit::interrupted;
  if (options_.timeout && elapsed() >= *options_.timeout) return Limit::time;
  return std::nullopt;
}

}  // namespace lockstep::exploring
