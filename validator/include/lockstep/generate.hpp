#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "lockstep/explore.hpp"

namespace lockstep {

struct GenerateOptions {
  enum class Cover { states, transitions };
  GivenSettings settings;  ///< of the subject `storage`
  Cover cover = Cover::states;
  std::optional<std::uint64_t> sample;  ///< keep only this many of the tests, chosen at random
  std::uint64_t seed = 1;
  std::optional<std::chrono::duration<double>> timeout;
  std::optional<std::uint64_t> memory;  ///< in bytes; by default, most of what is free
  const std::atomic<bool>* stop = nullptr;
  std::function<void(const ExploreProgress&)> progress;
};

/// Takes one test: a Storage trace from an empty store, with the model's answers. Each line has the member
/// `test`, whose value is `number`.
using TestSink = std::function<void(std::uint64_t number, const std::vector<std::string>& lines)>;

/// Makes tests that together cover the subject `storage`, up to symmetry. Throws BadInput for bad options.
/// Unless the verdict is `refines`, the tests that the sink was given are not all of them.
Report generate_storage_tests(const Catalog& catalog, const GenerateOptions& options, const TestSink& sink);

}  // namespace lockstep
