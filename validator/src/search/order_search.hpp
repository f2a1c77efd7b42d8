#pragma once

#include <boost/unordered/unordered_flat_set.hpp>
#include <chrono>
#include <deque>

#include "lockstep/checker.hpp"
#include "search/dead_ends.hpp"
#include "search/window.hpp"

namespace lockstep::search {

/// Searches, depth first, for an order of overlapping calls that the model allows.
/// A call is placed only when it is due or when the one that is due depends on it.
class OrderSearch {
 public:
  OrderSearch(StepPool& pool, const ModelOptions& options);

  /// Where calls come in the order of their starts, this searches as far as is certain, and may throw.
  void add(StepPool::Id step, Origin origin, std::uint64_t call, std::optional<std::uint64_t> returned);
  /// Throws Refusal if there is no order, and Undecided if that is not certain.
  void finish(bool whole);
  void summarize(Report& report) const;

 private:
  using Index = Calls::Index;
  using Clock = std::chrono::steady_clock;
  /// 128 bits that stand for the set of calls placed and the state that they left.
  using Fingerprint = std::pair<std::uint64_t, std::uint64_t>;

  /// What a move changes, apart from the window and the store.
  struct Progress {
    Fingerprint placed;
    std::uint64_t order = 0;            ///< a hash of where the steps stand whose order changes the state
    std::uint64_t latest_deadline = 0;  ///< of the calls placed
    std::uint64_t steps = 0;
    std::uint64_t state_checks = 0;
    std::uint64_t moves = 0;
    std::uint64_t quiet_at = 0;  ///< `moves` at the last point where no call was open
    bool order_matters = false;  ///< since that point
  };
  struct Choice {
    Progress progress;
    Index admitted;
    std::uint32_t move_count;
    std::uint32_t next_move;
  };
  struct Made {
    Move move;
    Index admitted;
  };

  void search(std::uint64_t horizon);
  bool advance();
  void make(Move move);
  void note_dead_end();
  [[nodiscard]] bool wants_evidence() const { return explaining_ && window_.first() == furthest_index_; }
  void backtrack();
  bool try_next_move(Choice& choice);
  void return_to(const Choice& choice);
  void drop_newest_choice();
  void forget_if_quiet();
  void forget_oldest_choices();
  void drop_placed_calls();
  [[nodiscard]] Fingerprint fingerprint() const;
  [[nodiscard]] bool cannot_improve(Index doomed);
  void check_budget();
  [[noreturn]] void give_up(std::string_view why, std::string_view remedy) const;
  [[noreturn]] void refuse();

  StepPool& pool_;
  ModelOptions options_;
  Calls calls_;
  Window window_{calls_, pool_};
  std::uint64_t last_start_ = 0;
  std::uint64_t never_returned_ = 0;
  StepPool::Id next_step_ = 0;

  Progress progress_;
  std::deque<Choice> choices_;
  std::deque<Move> choice_moves_;  ///< those of each choice, in the order of the choices
  std::deque<Made> trail_;         ///< the moves since the oldest choice
  std::vector<Move> moves_;
  std::vector<Index> blocked_;
  boost::unordered_flat_set<Fingerprint> failed_;
  bool forgot_choices_ = false;

  std::optional<Call> furthest_;  ///< the last call, by `due`, at which an order has got stuck
  Index furthest_index_ = 0;
  Index last_stuck_ = 0;
  bool explaining_ = false;  ///< no order exists, and the search runs again to gather evidence
  DeadEnds dead_ends_;
  Progress at_dead_end_;

  std::uint64_t ticks_ = 0;
  std::uint64_t next_drop_ = 0;
  std::uint64_t backtracks_ = 0;
  std::size_t most_open_ = 0;
  std::pair<std::size_t, Index>
      crowd_;  ///< the largest window since the budget was checked, and its first call
  Clock::duration spent_{};
  Clock::time_point resumed_;
};

}  // namespace lockstep::search
