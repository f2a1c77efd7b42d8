#pragma once

#include "lockstep/catalog.hpp"
#include "lockstep/mapping/decode_action.hpp"
#include "lockstep/replay/typed_pool.hpp"

namespace lockstep {
namespace search {
class OrderSearch;
}

namespace detail {

/// The part of a replay that does not depend on the model's types.
class ReplayBase : public Checker {
 public:
  ReplayBase(Schema schema, ModelOptions options);
  ~ReplayBase() override;
  void finish(bool whole) override;
  void summarize(Report& report) const override;

 protected:
  /// Whether the bound step, or an earlier one, has times.
  [[nodiscard]] bool is_timed() const {
    return search_ != nullptr || binder_.call_time() != nullptr || binder_.return_time() != nullptr;
  }
  /// Hands the bound step, which is `step` in the pool, to the search for an order.
  void add_call(StepPool& pool, StepPool::Id step, Origin origin);

  Binder binder_;
  std::uint64_t steps_ = 0;
  std::uint64_t state_checks_ = 0;

 private:
  ModelOptions options_;
  std::unique_ptr<search::OrderSearch> search_;
};

/// Checks both obligations of each step, in the order of arrival or, if steps have times, in some order.
template <class Model>
class Replay final : public ReplayBase {
 public:
  explicit Replay(const ModelOptions& options)
      : ReplayBase(schema_of<Model>(), options), store_(initial_store<Model>(options.settings)) {}

  void take(const Step& step) override {
    const std::size_t index = binder_.bind(step);
    claims_.clear();
    decode_claims<Model>(binder_, claims_);
    visit_bound_action<Model>(binder_, index, [&](auto& action) {
      if (is_timed()) return add_call(pool_, pool_.add(std::move(action), claims_), step.origin);
      advance(action, step.origin);
    });
  }

 private:
  template <class Action>
  void advance(const Action& action, Origin origin) {
    if (!allows(store_, action)) throw Refusal(explain_guard<Model>(store_, action, origin));
    apply_update(store_, action, origin);
    if (!claims_.empty()) {
      ++state_checks_;
      const Claim* wrong = first_false<Model>(store_, claims_);
      if (wrong != nullptr) throw Refusal(explain_claim<Model>(store_, action, *wrong, origin));
    }
    ++steps_;
  }

  typename Model::Store store_;
  TypedPool<Model> pool_{store_};
  std::vector<Claim> claims_;
};

}  // namespace detail

/// The catalog's entry for a model declared as `lockstep/model/model.hpp` describes.
template <class Model>
ModelEntry model_entry() {
  ModelEntry entry{std::string(Model::name), std::string(Model::summary), schema_of<Model>(), {}, {}};
  if constexpr (requires { Model::settings(); }) entry.settings = Model::settings();
  entry.make = [](const ModelOptions& options) { return std::make_unique<detail::Replay<Model>>(options); };
  return entry;
}

}  // namespace lockstep
