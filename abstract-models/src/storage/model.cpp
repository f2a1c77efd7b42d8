#include "lockstep/storage/model.hpp"

#include <fmt/format.h>

namespace lockstep::storage {
namespace {

using S = IndexedStore;

std::string answered(Status status) {
  return status == Status::ok ? "" : fmt::format("  {}", words(status)[static_cast<std::size_t>(status)]);
}

std::string arguments_of(const Begin<S>& a) {
  const std::string_view mode = words(a.ignore_prepare)[static_cast<std::size_t>(a.ignore_prepare)];
  return "read_ts " + describe(a.read_ts) +
         (a.ignore_prepare == IgnorePrepare::no ? "" : fmt::format("  ignore_prepare {}", mode));
}
std::string arguments_of(const Read<S>& a) {
  return describe(a.key) + (a.status == Status::ok ? " = " + describe(a.value) : answered(a.status));
}
std::string arguments_of(const Write<S>& a) {
  return describe(a.key) + " = " + describe(a.value) + answered(a.status);
}
std::string arguments_of(const Remove<S>& a) { return describe(a.key) + answered(a.status); }
std::string arguments_of(const Prepare<S>& a) { return "prepare_ts " + describe(a.prepare_ts); }
std::string arguments_of(const Commit<S>& a) {
  return a.commit_ts ? "commit_ts " + describe(*a.commit_ts) : "";
}
std::string arguments_of(const Abort<S>&) { return ""; }
std::string arguments_of(const SetStable<S>& a) { return "ts " + describe(a.ts); }
std::string arguments_of(const SetOldest<S>& a) { return "ts " + describe(a.ts); }
std::string arguments_of(const RollbackToStable<S>&) { return ""; }

}  // namespace

std::vector<SettingSpec> Model::settings() {
  return {{"commit_order", "any: commits may come out of timestamp order", "rising", {"rising", "any"}},
          {"marks",
           "repeat: stable and oldest may be set to their present value",
           "advance",
           {"advance", "repeat"}},
          {"rollback",
           "any: a read, write or removal may always be answered rollback",
           "conflict",
           {"conflict", "any"}}};
}

Model::Store Model::initial(const Settings& settings) {
  return Store(Lifts{.any_commit_order = settings.text("commit_order") == "any",
                     .repeat_marks = settings.text("marks") == "repeat",
                     .any_rollback = settings.text("rollback") == "any"});
}

std::string Model::describe_step(const Action& action) {
  return std::visit(
      [](const auto& a) {
        const Name* txn = detail::actor_of(a);
        return fmt::format("{}\t{}\t{}", a.name, txn == nullptr ? "" : describe(*txn), arguments_of(a));
      },
      action);
}

}  // namespace lockstep::storage
