#pragma once

#include <array>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "lockstep/mapping/mapping.hpp"

namespace lockstep {

struct Warning {
  Origin origin;
  std::string message;
};

namespace detail {

/// Finds a word among a fixed few, in any letter case, without allocating.
class WordTable {
 public:
  static constexpr std::size_t absent = 0xffff;

  /// Adds the word if it is new, and returns its index.
  std::size_t add(std::string_view word);
  [[nodiscard, gnu::always_inline]] std::size_t find(std::string_view word) const {
    if (word.size() <= longest_inline) {
      const Name name(word);
      const Entry& entry = entries_[hash_value(name) >> shift_ & (entries_.size() - 1)];
      if (entry.word == name) return entry.index;
    }
    return find_slowly(word);
  }
  [[nodiscard]] const std::vector<std::string>& words() const { return words_; }

 private:
  static constexpr std::size_t longest_inline = 15;
  struct Entry {
    Name word;
    std::size_t index = absent;
  };
  [[nodiscard]] std::size_t find_slowly(std::string_view word) const;

  std::vector<std::string> words_;
  std::array<Entry, 128> entries_{};
  int shift_ = 0;
};

/// Sorts the members of a step into the fields of one of a schema's actions, in one pass.
/// It refuses an unknown action and a missing required field, and warns of a near miss of an optional one.
class Binder {
 public:
  explicit Binder(Schema schema);

  /// Returns the index of the step's action. The accessors below then describe this step.
  std::size_t bind(const Step& step);

  /// A field of the action, by its place in the schema; null if it was left out.
  /// A JSON `null` counts as left out, except for a field of type `value`.
  [[nodiscard]] const Json* field(std::size_t place) const { return found_[(*slots_)[place]]; }
  /// The fields that any step may have.
  [[nodiscard]] const Json* state() const { return found_[state_slot]; }
  [[nodiscard]] const Json* call_time() const { return found_[call_slot]; }
  [[nodiscard]] const Json* return_time() const { return found_[return_slot]; }

  /// The place in the schema of a member of `state`. Throws BadInput for an unknown one.
  [[nodiscard]] std::size_t state_field(std::string_view name) const;

  [[nodiscard]] const Schema& schema() const { return schema_; }
  [[nodiscard]] const std::vector<Warning>& warnings() const { return warnings_; }
  /// How many steps of each action were bound.
  [[nodiscard]] const std::vector<std::uint64_t>& counts() const { return counts_; }

 private:
  enum : std::uint8_t { event_slot, state_slot, call_slot, return_slot };
  static constexpr std::size_t most_fields = 64;
  struct Masks {
    std::uint64_t allowed = 0;
    std::uint64_t required = 0;
    std::uint64_t keeps_null = 0;
  };

  std::size_t action_of(const Step& step) const;
  [[noreturn]] void refuse_missing(const Step& step, std::size_t action, std::uint64_t present) const;
  void warn_of_near_misses(const Step& step, std::size_t action, std::uint64_t present);

  Schema schema_;
  WordTable fields_;
  WordTable actions_;
  WordTable state_fields_;
  std::vector<std::vector<std::uint8_t>> slots_of_action_;
  std::vector<Masks> masks_;
  std::vector<std::uint64_t> counts_;
  const std::vector<std::uint8_t>* slots_ = nullptr;
  std::array<const Json*, most_fields> found_{};
  std::uint64_t filled_ = 0;
  std::array<std::uint64_t, 256> judged_shapes_{};
  std::set<std::string> warned_;
  std::vector<Warning> warnings_;
};

}  // namespace detail
}  // namespace lockstep
