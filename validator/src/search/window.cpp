#include "search/window.hpp"

namespace lockstep::search {

void Window::admit(std::uint64_t horizon) {
  for (; admitted_ < calls_.end(); ++admitted_) {
    const std::uint64_t start = calls_[admitted_].start;
    if (start >= horizon || (!open_.empty() && start > open_.front().deadline)) return;
    insert(admitted_);
  }
}

void Window::insert(Index call) {
  const Call& entering = calls_[call];
  auto place = open_.end();
  while (place != open_.begin() && entering.due() < std::pair((place - 1)->deadline, (place - 1)->step))
    --place;
  open_.insert(place, {entering.deadline, entering.step, entering.traits.actor, call});
}

void Window::remove(Index call) { open_.erase(open_.begin() + static_cast<std::ptrdiff_t>(position(call))); }

void Window::take_back(Index call, Index admitted) {
  take_back_admissions(admitted);
  insert(call);
}

void Window::take_back_admissions(Index admitted) {
  if (admitted == admitted_) return;
  std::erase_if(open_, [&](const Open& open) { return open.call >= admitted; });
  admitted_ = admitted;
}

Window::Index Window::lowest() const {
  Index lowest = admitted_;
  for (const Open& open : open_) lowest = std::min(lowest, open.call);
  return lowest;
}

std::size_t Window::position(Index call) const {
  return std::find_if(open_.begin(), open_.end(), [&](const Open& open) { return open.call == call; }) -
         open_.begin();
}

std::size_t Window::head(std::size_t at) const {
  std::size_t earliest = at;
  for (std::size_t other = 0; other < open_.size(); ++other) {
    if (other != at && share_actor(open_[other], open_[at]) && open_[other].call < open_[earliest].call)
      earliest = other;
  }
  return earliest;
}

bool Window::blocks(std::size_t at, std::size_t other) const {
  const auto may_block = [&](bool next) { return pool_.may_block(open_[at].step, open_[other].step, next); };
  return other != at && may_block(false) && !share_actor(open_[at], open_[other]) &&
         (may_block(true) || head(other) != other);
}

void Window::add_moves(std::vector<Move>& moves) {
  const std::size_t start = moves.size();
  seen_.assign(open_.size(), 0);
  harmless_.reset();
  first_is_refused_ = false;
  visit(0, moves);
  if (!harmless_) return;
  moves.resize(start);
  moves.push_back({*harmless_, false});
}

/// A call's move is added after those of the calls that it could block, so that these are tried first.
void Window::visit(std::size_t at, std::vector<Move>& moves) {
  if (harmless_ || (seen_[at] & visited) != 0) return;
  seen_[at] |= visited;
  const Call& call = calls_[open_[at].call];

  if (const std::size_t earlier = head(at); earlier != at) {
    visit(earlier, moves);
    if (open_[earlier].deadline == never && (seen_[earlier] & skip_offered) == 0) {
      seen_[earlier] |= skip_offered;
      moves.push_back({open_[earlier].call, true});
    }
    return;
  }

  const std::size_t from = to_visit_.size();
  if (!pool_.allowed(call.step, call.origin)) {
    if (at == 0) first_is_refused_ = true;
    if (!pool_.seek_enablers(call.step)) return;
    for (std::size_t other = 0; other < open_.size(); ++other) {
      if (pool_.enables(open_[other].step) && !share_actor(open_[at], open_[other]))
        to_visit_.push_back(other);
    }
    return visit_listed(from, moves);
  }
  if (call.traits.read_only) {
    harmless_ = open_[at].call;  // It must come some time and blocks nothing, so now is as good as any.
    return;
  }
  for (std::size_t other = 0; other < open_.size(); ++other) {
    if ((seen_[other] & visited) == 0 && blocks(at, other)) to_visit_.push_back(other);
  }
  visit_listed(from, moves);
  moves.push_back({open_[at].call, false});
}

void Window::visit_listed(std::size_t from, std::vector<Move>& moves) {
  const std::size_t end = to_visit_.size();
  for (std::size_t next = from; next < end; ++next) visit(to_visit_[next], moves);
  to_visit_.resize(from);
}

void Window::add_blocked(Index call, const Call& limit, std::vector<Index>& blocked) const {
  const std::size_t at = position(call);
  for (std::size_t other = 0; other < open_.size() && calls_[open_[other].call].due() <= limit.due();
       ++other) {
    if (blocks(at, other)) blocked.push_back(open_[other].call);
  }
}

bool Window::is_hopeless(Index index) {
  constexpr Index longest_look_ahead = 512;
  const std::size_t at = position(index);
  if (at == open_.size()) return false;
  const Call& call = calls_[index];
  if (head(at) != at || pool_.allowed(call.step, call.origin)) return false;
  if (!pool_.seek_enablers(call.step)) return true;
  for (const Open& other : open_) {
    if (other.call != index && pool_.enables(other.step) && !share_actor(open_[at], other)) return false;
  }
  for (Index later = admitted_; later < calls_.end() && calls_[later].start <= call.deadline; ++later) {
    if (later - admitted_ > longest_look_ahead) return false;
    const Call& other = calls_[later];
    if (pool_.enables(other.step) && !share_actor(open_[at], {0, other.step, other.traits.actor, later}))
      return false;
  }
  return true;
}

}  // namespace lockstep::search
