#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

// The execution tests of Xiong, Cerone, Raad and Gardner, "Data Consistency in Transactional Storage
// Systems: A Centralised Semantics" (ECOOP 2020).

namespace lockstep::kvs {

enum class Level : std::uint8_t { ra, mr, ryw, mw, wfr, tccv, ua, psi, cp, wsi, si, ser };

/// The relation that a view must be closed under. `;` composes and `?` adds the identity.
enum class Closure : std::uint8_t {
  none,
  monotonic_writes,     ///< SO ∩ WW
  writes_follow_reads,  ///< WR ; (SO ∩ RW)?
  causal,               ///< SO ∪ WR
  dependencies,         ///< SO ∪ WR ∪ WW
  prefix,               ///< ((SO ∪ WR) ; RW?) ∪ WW
  snapshot,             ///< (SO ∪ WR ∪ WW) ; RW?
};

/// The versions that a view must hold whatever was read.
enum class Holds : std::uint8_t { nothing, written_keys, everything };

/// What a client carries from one transaction into the view of its next.
enum class Keeps : std::uint8_t { nothing, view, own_writes, both };

struct ExecutionTest {
  Level level;
  std::string_view name;
  std::string_view title;
  Closure closure;
  Holds holds;
  Keeps keeps;

  [[nodiscard]] constexpr bool keeps_view() const { return keeps == Keeps::view || keeps == Keeps::both; }
  [[nodiscard]] constexpr bool keeps_own_writes() const {
    return keeps == Keeps::own_writes || keeps == Keeps::both;
  }
};

inline constexpr std::array<ExecutionTest, 12> execution_tests{{
    {Level::ra, "ra", "read atomic", Closure::none, Holds::nothing, Keeps::nothing},
    {Level::mr, "mr", "monotonic reads", Closure::none, Holds::nothing, Keeps::view},
    {Level::ryw, "ryw", "read your writes", Closure::none, Holds::nothing, Keeps::own_writes},
    {Level::mw, "mw", "monotonic writes", Closure::monotonic_writes, Holds::nothing, Keeps::nothing},
    {Level::wfr, "wfr", "writes follow reads", Closure::writes_follow_reads, Holds::nothing, Keeps::nothing},
    {Level::tccv, "tccv", "causal consistency", Closure::causal, Holds::nothing, Keeps::both},
    {Level::ua, "ua", "update atomic", Closure::none, Holds::written_keys, Keeps::nothing},
    {Level::psi, "psi", "parallel snapshot isolation", Closure::dependencies, Holds::written_keys,
     Keeps::both},
    {Level::cp, "cp", "consistent prefix", Closure::prefix, Holds::nothing, Keeps::both},
    {Level::wsi, "wsi", "weak snapshot isolation", Closure::prefix, Holds::written_keys, Keeps::both},
    {Level::si, "si", "snapshot isolation", Closure::snapshot, Holds::written_keys, Keeps::both},
    {Level::ser, "ser", "serializability", Closure::none, Holds::everything, Keeps::nothing},
}};

constexpr const ExecutionTest& execution_test(Level level) {
  return execution_tests[static_cast<std::size_t>(level)];
}

/// The level of a model such as `kvs:si`.
constexpr std::optional<Level> level_of_model(std::string_view model) {
  constexpr std::string_view family = "kvs:";
  for (const ExecutionTest& test : execution_tests) {
    if (model.starts_with(family) && model.substr(family.size()) == test.name) return test.level;
  }
  return std::nullopt;
}

struct Clause {
  std::string_view name;
  std::string_view rule;
};

/// The guard of a commit, in the order of Guard::clauses.
inline constexpr std::array<Clause, 5> commit_clauses{{
    {"view-committed", "the view holds only committed transactions"},
    {"view-kept", "the view contains what the client had to keep"},
    {"view-complete", "the view holds every version that the level demands"},
    {"view-closed", "the view is closed under the level's relation"},
    {"read-value", "each read returns the newest version in the view"},
}};

}  // namespace lockstep::kvs
