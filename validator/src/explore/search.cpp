// The search works on a batch of one level at a time, in three passes: threads expand its states and only
// read the set of visited ones; they insert the successors, each into its own parts of that set; and one
// thread queues those that were new. No pass takes a lock, and where two successors are one state the earlier
// stays, so counts and counterexamples do not depend on the number of threads.

#include <array>
#include <atomic>
#include <cmath>
#include <deque>
#include <new>

#include "explore/packing.hpp"
#include "explore/parallel.hpp"
#include "explore/problem.hpp"

namespace lockstep::exploring {
namespace {

constexpr std::size_t states_per_block = 64;
constexpr std::size_t blocks_per_batch = 128;
constexpr std::size_t recent_states = 1 << 16;
constexpr std::size_t apart = 128;  ///< what different threads write must not share a pair of cache lines

using StateNumber = std::uint32_t;  ///< in the order of discovery

/// How a state was first reached. An initial state has no parent, and its index for an ordinal.
struct Arrival {
  static constexpr StateNumber no_parent = UINT32_MAX;
  StateNumber parent = no_parent;
  std::uint32_t ordinal = 0;
};

/// Consecutive states that wait to be expanded.
struct Block {
  StateNumber first = 0;
  std::uint32_t count = 0;
  std::vector<Word> packed;
};

/// What expanding one block gave.
struct alignas(apart) Harvest {
  struct Candidate {
    Fingerprint fingerprint;
    Fingerprint history;
    Arrival arrival;
    std::uint32_t words;
    bool is_new = false;
  };
  std::vector<Candidate> candidates;
  std::vector<Word> packed;
  std::optional<Arrival> failure;
  Tally tally;

  void clear() {
    candidates.clear();
    packed.clear();
    failure.reset();
    tally = {};
  }
};

/// In parts, so that threads can fill it together and growing never doubles all of it at once.
class VisitedSet {
 public:
  static std::size_t part_of(Fingerprint fingerprint) { return (fingerprint >> 8) % parts; }
  [[nodiscard]] bool contains(Fingerprint state) const { return parts_[part_of(state)].set.contains(state); }
  bool insert(Fingerprint state) { return parts_[part_of(state)].set.insert(state).second; }
  [[nodiscard]] std::uint64_t bytes() const {
    std::uint64_t slots = 0;
    for (const Part& part : parts_) slots += part.set.bucket_count();
    return slots * (sizeof(Fingerprint) + 1);
  }

 private:
  static constexpr std::size_t parts = 256;
  struct alignas(apart) Part {
    boost::unordered_flat_set<Fingerprint, AlreadyHashed> set;
  };
  std::array<Part, parts> parts_;
};

/// One thread's share of the first pass.
class alignas(apart) Expander {
 public:
  Expander(const Problem& problem, const VisitedSet& visited)
      : system_(*problem.system),
        visited_(visited),
        packer_(problem.initial_states.front().size()),
        fingerprint_(system_, problem.group),
        inspect_(problem) {}

  void expand(const Block& block, Harvest& harvest) {
    const Word* packed = block.packed.data();
    for (std::uint32_t index = 0; index < block.count && !harvest.failure; ++index) {
      const StateBytes state = packer_.unpack(packed);
      Arrival arrival{block.first + index, 0};
      each_move(system_, state, [&](const Move& move, StateBytes next, const detail::Requirements& guard) {
        harvest.tally.count(move, guard);
        if (!harvest.failure && !guard.failed.empty()) harvest.failure = arrival;
        if (!harvest.failure) offer(next, arrival, harvest);
        ++arrival.ordinal;
      });
    }
  }

  void offer(StateBytes state, Arrival arrival, Harvest& harvest) {
    const std::span<const Word> packed = packer_.pack(state);
    if (was_just_offered(packed)) return;
    const Fingerprint fingerprint = fingerprint_(state);
    if (visited_.contains(fingerprint)) return;
    if (inspect_(state)) {
      harvest.failure = arrival;
      return;
    }
    harvest.candidates.push_back(
        {fingerprint, inspect_.history_fingerprint(), arrival, static_cast<std::uint32_t>(packed.size())});
    harvest.packed.insert(harvest.packed.end(), packed.begin(), packed.end());
  }

 private:
  /// Moves that commute lead from neighbours in the queue to the very same bytes. Catching those here saves
  /// trying the renamings, and a miss in the processor's cache.
  bool was_just_offered(std::span<const Word> packed) {
    const Fingerprint bytes = fingerprint_of(std::as_bytes(packed));
    return std::exchange(recent_[bytes % recent_states], bytes) == bytes;
  }

  const System& system_;
  const VisitedSet& visited_;
  StatePacker packer_;
  Fingerprinter fingerprint_;
  Inspector inspect_;
  std::vector<Fingerprint> recent_ = std::vector<Fingerprint>(recent_states);
};

class BreadthFirst {
 public:
  BreadthFirst(const Problem& problem, const Budget& budget) : problem_(problem), budget_(budget) {
    for (unsigned thread = 0; thread < std::min<std::size_t>(budget.threads(), blocks_per_batch); ++thread) {
      expanders_.emplace_back(problem, visited_);
    }
  }

  Outcome run() {
    try {
      offer_initial_states();
      while (!ended() && !next_level_.empty()) expand_level();
    } catch (const std::bad_alloc&) {
      outcome_.limit = Limit::memory;
    }
    outcome_.states = arrivals_.size();
    outcome_.histories = histories_.size();
    outcome_.collision_chance = collision_chance();
    return outcome_;
  }

 private:
  [[nodiscard]] bool ended() const { return outcome_.counterexample || outcome_.limit; }

  void offer_initial_states() {
    Harvest& harvest = harvests_.front();
    for (std::uint32_t index = 0; index < problem_.initial_states.size() && !harvest.failure; ++index) {
      expanders_.front().offer(problem_.initial_states[index], {.ordinal = index}, harvest);
    }
    gather(std::span(harvests_).first(1));
  }

  void expand_level() {
    if (++outcome_.depth == problem_.options.max_depth) {
      outcome_.limit = Limit::depth;
      return;
    }
    level_ = std::exchange(next_level_, {});
    while (!ended() && !level_.empty()) expand_batch();
  }

  void expand_batch() {
    const std::span<Harvest> harvests = std::span(harvests_).first(std::min(level_.size(), blocks_per_batch));
    for (Harvest& harvest : harvests) harvest.clear();
    std::atomic<std::size_t> next_block = 0;
    std::atomic<bool> failed = false;
    in_parallel(threads_for(harvests), [&](unsigned thread) {
      // Blocks are handed out in order and always finished, so the earliest failure is among those found.
      while (!failed && !budget_.spent()) {
        const std::size_t block = next_block++;
        if (block >= harvests.size()) return;
        expanders_[thread].expand(level_[block], harvests[block]);
        if (harvests[block].failure) failed = true;
      }
    });
    if (!failed && next_block < harvests.size()) {
      outcome_.limit = budget_.spent().value_or(Limit::interrupted);
      return;
    }
    for (std::size_t block = 0; block < harvests.size(); ++block) drop_first_block();
    gather(harvests);
    if (!ended() && out_of_room()) outcome_.limit = Limit::memory;
    if (problem_.options.progress) problem_.options.progress({arrivals_.size(), waiting_, outcome_.depth});
  }

  void gather(std::span<Harvest> harvests) {
    for (const Harvest& harvest : harvests) {
      outcome_.tally.add(harvest.tally);
      if (harvest.failure) {
        outcome_.counterexample = path_to(*harvest.failure);
        return;
      }
    }
    const unsigned threads = threads_for(harvests);
    in_parallel(threads, [&](unsigned thread) {
      for (Harvest& harvest : harvests) {
        for (Harvest::Candidate& candidate : harvest.candidates) {
          if (VisitedSet::part_of(candidate.fingerprint) % threads != thread) continue;
          candidate.is_new = visited_.insert(candidate.fingerprint);
        }
      }
    });
    for (const Harvest& harvest : harvests) {
      const Word* packed = harvest.packed.data();
      for (const Harvest::Candidate& candidate : harvest.candidates) {
        if (candidate.is_new) enqueue(candidate, {packed, candidate.words});
        packed += candidate.words;
      }
    }
  }

  void enqueue(const Harvest::Candidate& candidate, std::span<const Word> packed) {
    if (next_level_.empty() || next_level_.back().count == states_per_block) {
      next_level_.push_back({.first = static_cast<StateNumber>(arrivals_.size())});
      next_level_.back().packed.reserve(states_per_block * packed.size());
    }
    Block& block = next_level_.back();
    block.packed.insert(block.packed.end(), packed.begin(), packed.end());
    if (++block.count == states_per_block) block.packed.shrink_to_fit();
    arrivals_.push_back(candidate.arrival);
    histories_.insert(candidate.history);
    ++waiting_;
    waiting_words_ += packed.size();
  }

  void drop_first_block() {
    waiting_ -= level_.front().count;
    waiting_words_ -= level_.front().packed.size();
    level_.pop_front();
  }

  [[nodiscard]] unsigned threads_for(std::span<const Harvest> harvests) const {
    return std::min(expanders_.size(), harvests.size());
  }

  [[nodiscard]] bool out_of_room() const {
    // A batch must never be able to run out of state numbers.
    constexpr std::size_t most_states = 4'000'000'000;
    std::uint64_t bytes =
        visited_.bytes() + arrivals_.size() * sizeof(Arrival) + waiting_words_ * sizeof(Word);
    for (const Harvest& harvest : harvests_) {
      bytes += harvest.packed.capacity() * sizeof(Word) +
               harvest.candidates.capacity() * sizeof(Harvest::Candidate);
    }
    return waiting_ != 0 && (bytes > budget_.memory() || arrivals_.size() > most_states);
  }

  [[nodiscard]] Path path_to(Arrival last) const {
    std::vector<std::uint32_t> ordinals;
    for (; last.parent != Arrival::no_parent; last = arrivals_[last.parent]) ordinals.push_back(last.ordinal);
    Path path{.initial_state = last.ordinal};
    OwnedState state = problem_.initial_states[path.initial_state];
    for (; !ordinals.empty(); ordinals.pop_back()) {
      const auto wanted = [&](const Move& /*move*/, std::size_t ordinal) {
        return ordinal == ordinals.back();
      };
      std::optional<Successor> next = find_successor(*problem_.system, state, wanted);
      if (!next)
        throw BadInput("the subject offered other moves when it was asked again about the same state");
      path.moves.push_back(next->move);
      state = std::move(next->state);
    }
    return path;
  }

  /// Any two states may share a fingerprint, and any successor may be taken for a recent one.
  [[nodiscard]] double collision_chance() const {
    const auto states = static_cast<double>(arrivals_.size());
    const auto offers = static_cast<double>(outcome_.tally.transitions);
    const double pairs = states * states / 2 + offers * std::min<double>(offers, recent_states);
    return -std::expm1(-std::ldexp(pairs, -64));
  }

  const Problem& problem_;
  const Budget& budget_;
  VisitedSet visited_;
  boost::unordered_flat_set<Fingerprint, AlreadyHashed> histories_;
  std::deque<Arrival> arrivals_;
  std::deque<Block> level_;
  std::deque<Block> next_level_;
  std::uint64_t waiting_ = 0;
  std::uint64_t waiting_words_ = 0;
  std::deque<Expander> expanders_;
  std::vector<Harvest> harvests_ = std::vector<Harvest>(blocks_per_batch);
  Outcome outcome_;
};

}  // namespace

Outcome search(const Problem& problem, const Budget& budget) { return BreadthFirst(problem, budget).run(); }

}  // namespace lockstep::exploring
