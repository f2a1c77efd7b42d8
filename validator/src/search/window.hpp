#pragma once

#include <optional>
#include <vector>

#include "search/calls.hpp"

namespace lockstep::search {

/// The calls that could be placed next, soonest due first, and the choice of which of them to try.
///
/// The first must be placed before any call outside the window can be. Of the others, only those are
/// tried before it that it could block or that could enable it, and so on from those: a stubborn set.
/// Any other call can as well come after it.
class Window {
 public:
  using Index = Calls::Index;

  Window(const Calls& calls, StepPool& pool) : calls_(calls), pool_(pool) {}

  /// Lets in the calls that start by the first one's deadline, and before `horizon`.
  void admit(std::uint64_t horizon);
  void remove(Index call);
  /// Undoes `remove`, and the admissions since there were `admitted` of them.
  void take_back(Index call, Index admitted);
  void take_back_admissions(Index admitted);

  [[nodiscard]] bool empty() const { return open_.empty(); }
  [[nodiscard]] std::size_t size() const { return open_.size(); }
  [[nodiscard]] Index first() const { return open_.front().call; }
  [[nodiscard]] Index admitted() const { return admitted_; }
  [[nodiscard]] Index lowest() const;
  [[nodiscard]] bool holds(Index call) const { return position(call) < open_.size(); }
  /// The earliest call in the window by the same actor: the call itself, if it may be placed.
  [[nodiscard]] Index head_of(Index call) const { return open_[head(position(call))].call; }

  /// Appends the moves that are enough to try, the most promising first. None: the first call is stuck.
  void add_moves(std::vector<Move>& moves);
  /// Whether `add_moves` found that the model does not allow the first call now.
  [[nodiscard]] bool first_is_refused() const { return first_is_refused_; }
  /// Appends the calls that this one could block, of those that are due by `limit`.
  void add_blocked(Index call, const Call& limit, std::vector<Index>& blocked) const;
  /// Whether the call is refused now, and no call that may come before it could change that.
  bool is_hopeless(Index call);

 private:
  struct Open {
    std::uint64_t deadline;
    StepPool::Id step;
    std::uint64_t actor;
    Index call;
  };
  enum Seen : std::uint8_t { visited = 1, skip_offered = 2 };

  void insert(Index call);
  [[nodiscard]] std::size_t position(Index call) const;
  [[nodiscard]] bool share_actor(const Open& a, const Open& b) const {
    return a.actor == b.actor && a.actor != 0 && pool_.same_actor(a.step, b.step);
  }
  [[nodiscard]] std::size_t head(std::size_t at) const;
  [[nodiscard]] bool blocks(std::size_t at, std::size_t other) const;
  void visit(std::size_t at, std::vector<Move>& moves);
  void visit_listed(std::size_t from, std::vector<Move>& moves);

  const Calls& calls_;
  StepPool& pool_;
  std::vector<Open> open_;
  Index admitted_ = 0;

  // Scratch space of add_moves.
  std::vector<std::uint8_t> seen_;
  std::vector<std::size_t> to_visit_;
  std::optional<Index> harmless_;
  bool first_is_refused_ = false;
};

}  // namespace lockstep::search
