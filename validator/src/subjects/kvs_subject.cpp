#include "subjects/kvs_subject.hpp"

#include <fmt/format.h>

namespace lockstep::subjects {
namespace {

using PlainKvs = KvsState<Plain>;

struct KvsOperation {
  char kind;
  int key;
  std::string value;
};

std::vector<KvsOperation> kvs_operations(const Transition<PlainKvs>& step) {
  using Store = PlainKvs::Store;
  const int t = step.move.indices[0];
  const Store::Slot& slot = step.after.own.slots[t];
  const auto name = [](int txn) { return fmt::format("\"t{}\"", txn + 1); };
  std::vector<KvsOperation> operations;
  for (int k = 0; k < KvsRoom::keys; ++k) {
    if (slot.reads[k] == Store::unread()) continue;
    operations.push_back(
        {'r', k + 1,
         slot.reads[k] == Store::initial() ? "null" : name(slot.reads[k] - Store::version_of(0))});
  }
  for (int k = 0; k < KvsRoom::keys; ++k) {
    if (slot.writes[k]) operations.push_back({'w', k + 1, name(t)});
  }
  return operations;
}

std::string kvs_view(const Move& move, std::string_view quote) {
  std::vector<std::string> names;
  for (int s = 0; s < move.indices[0]; ++s) {
    if ((move.values[0] >> s & 1) != 0) names.push_back(fmt::format("{0}t{1}{0}", quote, s + 1));
  }
  return fmt::to_string(fmt::join(names, ","));
}

}  // namespace

std::string describe_kvs_step(const Transition<PlainKvs>& step) {
  const Move& move = step.move;
  std::string text = fmt::format("commit\tt{}\tclient c{}  view {{{}}}", move.indices[0] + 1,
                                 move.values[1] + 1, kvs_view(move, ""));
  for (const auto& [kind, key, value] : kvs_operations(step)) {
    text += kind == 'r' ? fmt::format("  read k{} = {}", key, value) : fmt::format("  write k{}", key);
  }
  return text;
}

std::string kvs_event(const Transition<PlainKvs>& step) {
  std::string operations;
  for (const auto& [kind, key, value] : kvs_operations(step)) {
    operations += fmt::format(R"({}["{}","k{}",{}])", operations.empty() ? "" : ",", kind, key, value);
  }
  return fmt::format(R"({{"event":"commit","txn":"t{}","client":"c{}","ops":[{}],"view":[{}]}})",
                     step.move.indices[0] + 1, step.move.values[1] + 1, operations,
                     kvs_view(step.move, "\""));
}

void identify_kvs_state(const PlainKvs& state, const Permutation& keys, Identity& identity) {
  for (const PlainKvs::Store* store : {&state.own, &state.model}) {
    for (std::size_t t = 0; t < store->txns(); ++t) {
      const PlainKvs::Store::Slot& slot = store->slots[t];
      unsigned kept = 0;
      for (std::size_t s = 0; s < store->txns(); ++s) kept = kept << 1 | (slot.kept[s] ? 1U : 0U);
      identity.add(slot.committed, slot.client, slot.rank, kept);
      for (std::size_t k = 0; k < store->keys(); ++k)
        identity.add(slot.reads[keys.from[k]], slot.writes[keys.from[k]]);
    }
  }
}

}  // namespace lockstep::subjects
