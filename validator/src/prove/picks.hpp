#pragma once

#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <functional>
#include <span>

#include "lockstep/provable.hpp"
#include "prove/pool.hpp"

namespace lockstep::proving {

using detail::Offering;
using detail::TermMove;
using detail::TermRequirements;
using detail::TermSystem;
using detail::Words;

/// Runs a subject's moves, with a placeholder for each pick. Picks of one kind and level share theirs.
class Stepper final : detail::TermMoveSink {
 public:
  using Visit = std::function<void(const TermMove& move, std::span<const TermId> next)>;

  Stepper(const TermSystem& system, bool bounded_timestamps)
      : system_(system), bounded_(bounded_timestamps) {}

  void expand(const Words& state, Offering offering, const Visit& visit);
  [[nodiscard]] const TermSystem& system() const { return system_; }
  [[nodiscard]] bool picks_timestamps() const { return picks_timestamps_; }

 private:
  Int integer(std::size_t level, int least, int most) override;
  Int timestamp(std::size_t level, int max_ts) override;
  Bool member(std::size_t level, int index) override;
  void take(const TermMove& move, std::span<const TermId> next) override { (*visit_)(move, next); }
  TermId placeholder(Variable::Sort sort, std::size_t level, Range range);

  const TermSystem& system_;
  bool bounded_;
  bool picks_timestamps_ = false;
  const Visit* visit_ = nullptr;
  boost::unordered_flat_map<std::array<int, 4>, TermId> placeholders_;
};

/// Gives the picks of a run variables of their own, named by their move and by how often the run has taken
/// it. Runs that take the same moves in another order thus reach the same terms, and can be merged.
class PickNames {
 public:
  /// The moves with picks that a run has taken, in no order. 0 is none.
  using Past = std::uint32_t;

  /// Adds the move to the past, and returns what turns its placeholders into variables that are new to it.
  std::function<TermId(TermId)> take(const TermMove& move, Past& past);

 private:
  using Site = std::uint32_t;
  struct Step {
    Past after;
    std::uint32_t repeats;
  };
  Site site_of(const TermMove& move);
  Step step(Past past, Site site);

  boost::unordered_flat_map<std::string, Site> sites_;
  std::vector<std::string> site_names_;
  std::vector<std::vector<Site>> pasts_{{}};  ///< each is sorted
  boost::unordered_flat_map<std::vector<Site>, Past> past_ids_;
  boost::unordered_flat_map<std::pair<Past, Site>, Step> steps_;
  boost::unordered_flat_map<std::array<std::uint32_t, 3>, TermId> variables_;
};

}  // namespace lockstep::proving
