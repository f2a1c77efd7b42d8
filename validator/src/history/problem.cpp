#include "problem.hpp"

namespace lockstep::history {

void Patience::poll() const {
  if (stop_ != nullptr && stop_->load(std::memory_order_relaxed)) {
    throw Undecided("the check was stopped before the history was decided; let it run to its end");
  }
  if (timeout_ && std::chrono::steady_clock::now() - started_ > *timeout_) {
    throw Undecided(
        "the history was not decided in time; raise --timeout, or give \"read_ts\" and \"commit_ts\"");
  }
}

const Sources& Problem::sources() const {
  if (!sources_) sources_.emplace(history, lists, conditions.whole);
  return *sources_;
}

const Indices& Problem::view_members() const {
  if (!view_members_) view_members_ = resolve_views(history, conditions.whole);
  return *view_members_;
}

}  // namespace lockstep::history
