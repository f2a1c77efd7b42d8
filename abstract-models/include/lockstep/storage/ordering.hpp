#pragma once

#include <span>

#include "lockstep/storage/model.hpp"

namespace lockstep::storage {

/// What the search over overlapping calls may assume about the Storage rules. Each answer may err only
/// towards "yes, they interact". Tests hold the search that uses them to one that tries every order.
struct Model::Ordering {
  /// The update changes nothing.
  static bool read_only(const Action& action);

  /// Any allowed order of a set of such steps leaves the same state.
  static bool order_free(const Action& action) {
    return !std::holds_alternative<RollbackToStable<Store>>(action);
  }

  /// Whether `first`, which the store allows, could make `other` fail by coming before it rather than
  /// after. `other_is_next`: no earlier step of its transaction is still to be placed.
  static bool may_block(const Store& store, const Action& first, const Action& other,
                        std::span<const Claim> claims, bool other_is_next);

  /// The steps of which one must come before a step that the store refuses can be allowed.
  class Enablers {
   public:
    Enablers(const Store& store, const Action& refused, std::span<const Claim> claims);
    [[nodiscard]] bool none() const { return !ends_ && !key_ && claims_.empty() && !stable_; }
    [[nodiscard]] bool include(const Action& step) const;

   private:
    template <class Refused>
    void find(const Refused& refused);
    [[nodiscard]] bool changes_key(const Action& step, const Name& key) const;
    [[nodiscard]] bool changes_claim(const Action& step, const Claim& claim) const;

    const Store* store_;
    std::optional<Name> ends_;       ///< the end of this transaction
    std::optional<Name> key_;        ///< a change to this key or its holder
    std::span<const Claim> claims_;  ///< a change to what one of these is about
    bool stable_ = false;            ///< a new stable timestamp
  };
};

}  // namespace lockstep::storage
