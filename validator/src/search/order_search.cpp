#include "search/order_search.hpp"

#include <fmt/format.h>

#include "lockstep/model/spelling.hpp"

namespace lockstep::search {
namespace {

/// The finaliser of SplitMix64.
std::uint64_t mixed(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31);
}

}  // namespace

OrderSearch::OrderSearch(StepPool& pool, const ModelOptions& options) : pool_(pool), options_(options) {}

void OrderSearch::add(StepPool::Id step, Origin origin, std::uint64_t call,
                      std::optional<std::uint64_t> returned) {
  constexpr std::uint64_t latest = never - 2;
  if (returned && *returned < call)
    throw BadInput(fmt::format(R"("return" {} is before "call" {})", *returned, call));
  if (returned.value_or(call) > latest - std::min(latest, options_.clock_error)) {
    throw BadInput(R"("call" and "return", with the clock error added, must be below 2^64 - 2)");
  }
  const Call entry{call, returned ? *returned + options_.clock_error : never, step, origin,
                   pool_.traits(step)};
  next_step_ = step + 1;
  if (!returned) ++never_returned_;
  if (!returned && entry.traits.read_only) return;
  if (!options_.calls_in_order) return calls_.add(entry, 512);
  if (call < last_start_)
    throw BadInput(fmt::format(R"("call" goes back, from {} to {})", last_start_, call));
  calls_.add(entry, SIZE_MAX);
  last_start_ = call;
  if (options_.live || step % 256 == 0) search(last_start_);
}

void OrderSearch::finish(bool whole) {
  if (options_.calls_in_order && !whole) search(last_start_);
  calls_.sort();
  try {
    search(never);
  } catch (const Refusal& refusal) {
    if (whole) throw;
    throw Undecided(refusal.violation.message + "; a call that is missing might yet allow it",
                    refusal.violation.origin);
  }
}

/// Places calls until the next one that is due could overlap a call that starts at `horizon`.
void OrderSearch::search(std::uint64_t horizon) {
  resumed_ = Clock::now();
  while (true) {
    if (window_.empty()) forget_if_quiet();
    window_.admit(horizon);
    if (window_.empty() || calls_[window_.first()].deadline >= horizon) break;
    most_open_ = std::max(most_open_, window_.size());
    if (window_.size() > crowd_.first || crowd_.second < calls_.first())
      crowd_ = {window_.size(), window_.first()};
    if (++ticks_ % 1024 == 0) check_budget();
    if (!advance()) backtrack();
  }
  drop_placed_calls();
  spent_ += Clock::now() - resumed_;
}

bool OrderSearch::advance() {
  moves_.clear();
  window_.add_moves(moves_);
  if (moves_.empty()) {
    note_dead_end();
    return false;
  }
  if (window_.first_is_refused() && wants_evidence()) dead_ends_.add(calls_, window_, pool_, false);
  // Where others must come before the call that is due, an explanation may have to come back here.
  if (moves_.size() > 1 || (window_.first_is_refused() && choices_.empty() && !explaining_)) {
    if (!failed_.empty() && failed_.contains(fingerprint())) return false;
    pool_.save();
    choices_.push_back({progress_, window_.admitted(), static_cast<std::uint32_t>(moves_.size()), 1});
    choice_moves_.insert(choice_moves_.end(), moves_.begin(), moves_.end());
  }
  make(moves_.front());
  return true;
}

void OrderSearch::make(Move move) {
  const Call& call = calls_[move.call];
  const std::uint64_t token = mixed(2 * call.step + move.skip + 1);
  if (!move.skip) {
    pool_.place(call.step, call.origin);
    ++progress_.steps;
    if (call.traits.has_claims) ++progress_.state_checks;
    if (!call.traits.order_free) {
      progress_.order += mixed(progress_.placed.first ^ token);
      progress_.order_matters = true;
    }
  }
  progress_.placed.first += token;
  progress_.placed.second += mixed(token + 1);
  progress_.latest_deadline = std::max(progress_.latest_deadline, call.deadline);
  ++progress_.moves;
  window_.remove(move.call);
  if (!choices_.empty()) trail_.push_back({move, window_.admitted()});
}

OrderSearch::Fingerprint OrderSearch::fingerprint() const {
  return {progress_.placed.first, progress_.placed.second ^ pool_.state_hash().value_or(progress_.order)};
}

void OrderSearch::note_dead_end() {
  last_stuck_ = window_.first();
  const Call& stuck = calls_[last_stuck_];
  if (!furthest_ || stuck.due() > furthest_->due()) {
    furthest_ = stuck;
    furthest_index_ = last_stuck_;
  }
  if (choices_.empty()) explaining_ = true;
  if (!wants_evidence()) return;
  if (dead_ends_.empty()) at_dead_end_ = progress_;
  dead_ends_.add(calls_, window_, pool_, true);
  if (dead_ends_.has_enough()) refuse();
}

/// Whether no order from here gets further than one already has, because this call can never be placed.
bool OrderSearch::cannot_improve(Index doomed) {
  const bool wanted_as_evidence = explaining_ && doomed == furthest_index_;
  return !wanted_as_evidence && window_.is_hopeless(doomed);
}

void OrderSearch::backtrack() {
  while (!choices_.empty()) {
    ++backtracks_;
    Choice& choice = choices_.back();
    return_to(choice);
    if (try_next_move(choice)) return;
    if (explaining_ && !dead_ends_.empty() && choice.admitted <= furthest_index_) break;
    if (choices_.size() == 1 && !explaining_) {
      explaining_ = true;
      failed_.clear();
      drop_newest_choice();
      return;
    }
    failed_.insert(fingerprint());
    drop_newest_choice();
  }
  refuse();
}

bool OrderSearch::try_next_move(Choice& choice) {
  if (choice.next_move == choice.move_count || cannot_improve(last_stuck_)) return false;
  while (choice.next_move < choice.move_count) {
    const Move move = *(choice_moves_.end() - (choice.move_count - choice.next_move++));
    blocked_.clear();
    if (!move.skip && furthest_) window_.add_blocked(move.call, *furthest_, blocked_);
    make(move);
    if (std::none_of(blocked_.begin(), blocked_.end(), [&](Index call) { return cannot_improve(call); }))
      return true;
    return_to(choice);
  }
  return false;
}

void OrderSearch::return_to(const Choice& choice) {
  for (; progress_.moves > choice.progress.moves; --progress_.moves) {
    window_.take_back(trail_.back().move.call, trail_.back().admitted);
    trail_.pop_back();
  }
  window_.take_back_admissions(choice.admitted);
  progress_ = choice.progress;
  pool_.restore_newest();
}

void OrderSearch::drop_newest_choice() {
  choice_moves_.resize(choice_moves_.size() - choices_.back().move_count);
  choices_.pop_back();
  pool_.drop_newest();
  if (choices_.empty()) trail_.clear();
}

/// Every order passes through a point where no call is open. If the orders since the last such point
/// all leave one state, the choices between them no longer matter.
void OrderSearch::forget_if_quiet() {
  if (window_.admitted() == calls_.end() || calls_[window_.admitted()].start <= progress_.latest_deadline)
    return;
  while (!progress_.order_matters && !choices_.empty() &&
         choices_.back().progress.moves >= progress_.quiet_at) {
    drop_newest_choice();
  }
  progress_.quiet_at = progress_.moves;
  progress_.order_matters = false;
  if (choices_.empty() && !failed_.empty()) failed_ = {};
}

void OrderSearch::forget_oldest_choices() {
  const std::size_t count = (choices_.size() + 1) / 2;
  for (std::size_t dropped = 0; dropped < count; ++dropped) {
    choice_moves_.erase(choice_moves_.begin(), choice_moves_.begin() + choices_.front().move_count);
    choices_.pop_front();
  }
  pool_.drop_oldest(count);
  const std::size_t kept = choices_.empty() ? 0 : progress_.moves - choices_.front().progress.moves;
  trail_.erase(trail_.begin(), trail_.end() - static_cast<std::ptrdiff_t>(kept));
  forgot_choices_ = true;
}

void OrderSearch::drop_placed_calls() {
  // Some calls stay behind the window, so that a report can name those that overlap the stuck one.
  constexpr Index kept_behind = 4096;
  if (!options_.calls_in_order || ticks_ < next_drop_) return;
  next_drop_ = ticks_ + kept_behind + trail_.size();
  Index needed = window_.lowest();
  for (const Made& made : trail_) needed = std::min<Index>(needed, made.move.call);
  if (needed < calls_.first() + kept_behind || !calls_.drop_before(needed - kept_behind)) return;
  StepPool::Id first_step = next_step_;
  for (Index call = calls_.first(); call < calls_.end(); ++call)
    first_step = std::min(first_step, calls_[call].step);
  pool_.drop_before(first_step);
}

void OrderSearch::check_budget() {
  // Generous estimates: a move has its entry in the trail and the store's journal, and a table doubles.
  constexpr std::size_t bytes_per_move = 128;
  constexpr std::size_t bytes_per_failure = 4 * sizeof(Fingerprint);
  const std::size_t half = options_.memory / 2;
  const bool stopped = options_.stop != nullptr && *options_.stop && !options_.live;
  const bool late = options_.timeout && spent_ + (Clock::now() - resumed_) > *options_.timeout;
  const bool full = failed_.size() * bytes_per_failure > half;
  if ((stopped || late || full) && !dead_ends_.empty()) refuse();
  if (stopped) give_up("was interrupted", "let it run to its end");
  if (late) give_up("ran out of time", "raise --timeout, or record narrower spans");
  if (full) give_up("ran out of memory", "raise --memory, or record narrower spans");
  crowd_ = {};
  const std::size_t per_choice = sizeof(Choice) + pool_.bytes_per_save();
  if (trail_.size() * bytes_per_move + choices_.size() * per_choice > half) forget_oldest_choices();
}

void OrderSearch::give_up(std::string_view why, std::string_view remedy) const {
  const Index at = crowd_.second;
  throw Undecided(fmt::format("the search for an order {} {}; {}", why, describe_stretch(calls_, at), remedy),
                  calls_[at].origin);
}

void OrderSearch::refuse() {
  progress_ = at_dead_end_;
  if (!forgot_choices_) throw Refusal(dead_ends_.violation(calls_, furthest_index_, pool_));
  throw Undecided(
      "no order was found that allows this step, but earlier choices of order had been forgotten to "
      "save memory; raise --memory",
      calls_[furthest_index_].origin);
}

void OrderSearch::summarize(Report& report) const {
  report.steps = progress_.steps;
  report.state_checks = progress_.state_checks;
  report.facts.push_back({"most_overlapping", "most calls open at once", Value::integer(most_open_)});
  report.facts.push_back({"backtracks", "", Value::integer(backtracks_)});
  if (never_returned_ > 0) {
    report.facts.push_back({"never_returned", "calls that never returned", Value::integer(never_returned_)});
  }
  if (report.violation) dead_ends_.summarize(report);
}

}  // namespace lockstep::search
