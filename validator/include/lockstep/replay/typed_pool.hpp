#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "lockstep/replay/obligations.hpp"
#include "lockstep/replay/step_pool.hpp"

namespace lockstep::detail {

/// What can be assumed of a model that declares at most `commute` and `read_only`.
template <class Model>
struct DeclaredOrdering {
  using Store = typename Model::Store;
  using Action = typename Model::Action;

  static bool read_only(const Action& action) {
    return std::visit(
        []<class A>(const A&) {
          if constexpr (requires { A::read_only; }) return A::read_only;
          return false;
        },
        action);
  }
  static bool order_free(const Action& action) { return read_only(action); }
  static bool may_block(const Store&, const Action& first, const Action& other, std::span<const Claim> claims,
                        bool) {
    return !claims.empty() || !commute(first, other);
  }
  struct Enablers {
    Enablers(const Store&, const Action& step, std::span<const Claim> claims)
        : refused(&step), any(!claims.empty()) {}
    [[nodiscard]] bool none() const { return false; }
    [[nodiscard]] bool include(const Action& step) const {
      return !read_only(step) && (any || !commute(step, *refused));
    }
    const Action* refused;
    bool any;
  };

 private:
  static bool commute(const Action& a, const Action& b) {
    if constexpr (requires { Model::commute(a, b); }) return Model::commute(a, b);
    return false;
  }
};

template <class Model>
struct OrderingOf {
  using Type = DeclaredOrdering<Model>;
};
template <class Model>
requires requires { sizeof(typename Model::Ordering); }
struct OrderingOf<Model> {
  using Type = typename Model::Ordering;
};

/// A store that can take steps back, and so need not be copied.
template <class Store>
concept Journalled = requires(Store store, std::size_t saved) {
  saved = store.save();
  store.restore(saved);
  store.forget_before(saved);
  store.forget();
};

template <class Model>
class TypedPool final : public StepPool {
 public:
  using Store = typename Model::Store;
  using Action = typename Model::Action;

  explicit TypedPool(Store& store) : store_(store) {}

  Id add(Action action, std::vector<Claim>& claims) {
    if (next_ % chunk_size == 0) chunks_.emplace_back().steps.reserve(chunk_size);
    Chunk& chunk = chunks_.back();
    const auto first = static_cast<std::uint32_t>(chunk.claims.size());
    std::move(claims.begin(), claims.end(), std::back_inserter(chunk.claims));
    chunk.steps.push_back({std::move(action), first, static_cast<std::uint32_t>(claims.size())});
    return next_++;
  }

  [[nodiscard]] Traits traits(Id step) const override {
    const Name* name = actor(step);
    return {name == nullptr ? 0 : hash_value(*name) | 1, Ordering::read_only(action(step)),
            Ordering::order_free(action(step)), !claims(step).empty()};
  }
  [[nodiscard]] bool same_actor(Id a, Id b) const override {
    return actor(a) != nullptr && actor(b) != nullptr && *actor(a) == *actor(b);
  }
  void drop_before(Id step) override {
    const std::size_t dead = step / chunk_size - first_chunk_;
    chunks_.erase(chunks_.begin(), chunks_.begin() + static_cast<std::ptrdiff_t>(dead));
    first_chunk_ += dead;
  }

  bool allowed(Id step, Origin origin) override {
    if (!guard_holds(step)) return false;
    if (claims(step).empty()) return true;
    return after(step, origin, [&] { return first_false<Model>(store_, claims(step)) == nullptr; });
  }
  void place(Id step, Origin origin) override {
    std::visit([&](const auto& a) { apply_update(store_, a, origin); }, action(step));
  }
  Violation explain(Id step, Origin origin) override {
    return std::visit(
        [&](const auto& a) {
          if (!guard_holds(step)) return explain_guard<Model>(store_, a, origin);
          return after(step, origin, [&] {
            return explain_claim<Model>(store_, a, *first_false<Model>(store_, claims(step)), origin);
          });
        },
        action(step));
  }
  [[nodiscard]] std::string describe(Id step) const override {
    return std::visit([](const auto& a) { return describe_step<Model>(a); }, action(step));
  }

  void save() override {
    if constexpr (Journalled<Store>) {
      saved_.push_back(store_.save());
    } else {
      saved_.push_back(store_);
    }
  }
  void restore_newest() override {
    if constexpr (Journalled<Store>) {
      store_.restore(saved_.back());
    } else {
      store_ = saved_.back();
    }
  }
  void drop_newest() override {
    saved_.pop_back();
    if constexpr (Journalled<Store>) {
      if (saved_.empty()) store_.forget();
    }
  }
  void drop_oldest(std::size_t count) override {
    for (; count > 0; --count) saved_.pop_front();
    if constexpr (Journalled<Store>) saved_.empty() ? store_.forget() : store_.forget_before(saved_.front());
  }
  [[nodiscard]] std::size_t bytes_per_save() const override {
    // A guess at what the store's containers hold, from the length of its notation.
    if constexpr (Reflected<Store> && !Journalled<Store>)
      return sizeof(Store) + 8 * to_string(to_value(store_)).size();
    return sizeof(Saved);
  }
  [[nodiscard]] std::optional<std::uint64_t> state_hash() const override {
    if constexpr (Reflected<Store>) return hash_value(to_value(store_));
    return std::nullopt;
  }

  [[nodiscard]] bool may_block(Id first, Id other, bool other_is_next) const override {
    return Ordering::may_block(store_, action(first), action(other), claims(other), other_is_next);
  }
  bool seek_enablers(Id refused) override {
    return !enablers_.emplace(store_, action(refused), claims(refused)).none();
  }
  [[nodiscard]] bool enables(Id step) const override { return enablers_ && enablers_->include(action(step)); }

 private:
  using Ordering = typename OrderingOf<Model>::Type;
  using Saved = std::conditional_t<Journalled<Store>, std::size_t, Store>;
  static constexpr std::size_t chunk_size = 4096;
  struct Held {
    Action action;
    std::uint32_t first_claim;
    std::uint32_t claim_count;
  };
  struct Chunk {
    std::vector<Held> steps;
    std::vector<Claim> claims;
  };

  [[nodiscard]] const Chunk& chunk(Id step) const { return chunks_[step / chunk_size - first_chunk_]; }
  [[nodiscard]] const Action& action(Id step) const { return chunk(step).steps[step % chunk_size].action; }
  [[nodiscard]] std::span<const Claim> claims(Id step) const {
    const Held& held = chunk(step).steps[step % chunk_size];
    return {chunk(step).claims.data() + held.first_claim, held.claim_count};
  }
  [[nodiscard]] const Name* actor(Id step) const {
    return std::visit([](const auto& a) { return actor_of(a); }, action(step));
  }
  [[nodiscard]] bool guard_holds(Id step) const {
    return std::visit([&](const auto& a) -> bool { return allows(store_, a); }, action(step));
  }
  /// What `look` gives in the state after the step.
  auto after(Id step, Origin origin, auto look) {
    save();
    place(step, origin);
    auto seen = look();
    restore_newest();
    drop_newest();
    return seen;
  }

  Store& store_;
  std::vector<Chunk> chunks_;
  std::size_t first_chunk_ = 0;
  Id next_ = 0;
  std::deque<Saved> saved_;
  std::optional<typename Ordering::Enablers> enablers_;
};

}  // namespace lockstep::detail
