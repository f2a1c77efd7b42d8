#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "lockstep/model/violation.hpp"

namespace lockstep::detail {

/// Decoded steps and the store that they are tried on: all that the search for an order needs of a model.
/// Steps are numbered in the order of their arrival.
class StepPool {
 public:
  using Id = std::uint64_t;
  struct Traits {
    std::uint64_t actor = 0;  ///< a hash of the actor's name; 0 if the step has none
    bool read_only = false;
    bool order_free = false;  ///< any allowed order of a set of such steps leaves the same state
    bool has_claims = false;
  };

  virtual ~StepPool() = default;
  [[nodiscard]] virtual Traits traits(Id step) const = 0;
  [[nodiscard]] virtual bool same_actor(Id a, Id b) const = 0;
  /// No step before this one will be named again.
  virtual void drop_before(Id step) = 0;

  /// Whether both obligations would hold. The store is left as it was.
  virtual bool allowed(Id step, Origin origin) = 0;
  virtual void place(Id step, Origin origin) = 0;
  /// Why a step is not allowed.
  virtual Violation explain(Id step, Origin origin) = 0;
  [[nodiscard]] virtual std::string describe(Id step) const = 0;

  // A stack of saved states of the store.
  virtual void save() = 0;
  virtual void restore_newest() = 0;
  virtual void drop_newest() = 0;
  virtual void drop_oldest(std::size_t count) = 0;
  [[nodiscard]] virtual std::size_t bytes_per_save() const = 0;
  /// Empty if the store cannot be hashed.
  [[nodiscard]] virtual std::optional<std::uint64_t> state_hash() const = 0;

  /// Whether `first`, which is allowed, could make `other` fail or leave another state by coming before it.
  [[nodiscard]] virtual bool may_block(Id first, Id other, bool other_is_next) const = 0;
  /// Prepares `enables` for a step that is not allowed. Returns false if no step could make it so.
  virtual bool seek_enablers(Id refused) = 0;
  /// Whether the step is among those of which one must come first. Valid until the store changes.
  [[nodiscard]] virtual bool enables(Id step) const = 0;
};

}  // namespace lockstep::detail
