#pragma once

#include "lockstep/model/model.hpp"
#include "lockstep/storage/indexed.hpp"
#include "lockstep/storage/rules.hpp"

namespace lockstep::storage {

/// The Storage rules on the indexed store, as a model for replay.
struct Model {
  static constexpr std::string_view name = "storage";
  static constexpr std::string_view summary = "WiredTiger's transactions, timestamps and prepares";

  using Store = IndexedStore;
  using Action =
      std::variant<Begin<Store>, Read<Store>, Write<Store>, Remove<Store>, Prepare<Store>, Commit<Store>,
                   Abort<Store>, SetStable<Store>, SetOldest<Store>, RollbackToStable<Store>>;

  static constexpr std::tuple state{
      Observable{"all_durable", [](const Store& s) { return s.all_durable(); }},
      Observable{"latest", [](const Store& s, const Name& key) { return s.latest(key); }}};

  static std::vector<SettingSpec> settings();
  static Store initial(const Settings& settings);

  /// A read's `status` and `value` depend on each other. `given(field)` says whether the event has one.
  static void complete(Read<Store>& read, const auto& given) {
    if (!given("status")) {
      read.status = read.value.is_none() ? Status::not_found : Status::ok;
    } else if (read.status == Status::ok && read.value.is_none() && !given("value")) {
      throw BadInput(R"(read with status "ok" lacks "value")");
    }
  }

  struct Ordering;

  static std::string describe_step(const Action& action);
  /// Gathers the evidence for `violation.clause`, which the action failed in this store.
  static void explain(const Store& store, const Action& action, Violation& violation);
  /// The same for a claim that is false of this store.
  static void explain(const Store& store, const Claim& claim, Violation& violation);
};

}  // namespace lockstep::storage
