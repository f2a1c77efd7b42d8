#include "support/literal_storage.hpp"

namespace lockstep::testing {
namespace {

using namespace storage;
using Literal = LiteralStorage::Store;

std::int8_t small(const Timestamp& ts) { return static_cast<std::int8_t>(ts.high); }
std::int8_t small(const Value& value) { return static_cast<std::int8_t>(value.as_integer().value_or(0)); }
int key_index(const Name& key) { return key.text().front() - '0'; }
int below(std::mt19937& random, int bound) { return static_cast<int>(random() % bound); }

}  // namespace

int LiteralStorage::slot(const Name& txn) const {
  const auto found = slot_of_.find(txn);
  return found != slot_of_.end() && store.active(found->second) ? found->second : used_;
}

int LiteralStorage::clock() const {
  return std::max<int>({0, store.newest_logged(), store.newest_read_ts(), store.stable()});
}

template <class Visit>
void LiteralStorage::translate(const StorageAction& action, Visit visit) const {
  if (const auto* a = std::get_if<Begin<Indexed>>(&action))
    visit(Begin<Literal>{slot(a->txn), small(a->read_ts), a->ignore_prepare});
  if (const auto* a = std::get_if<Read<Indexed>>(&action))
    visit(Read<Literal>{slot(a->txn), key_index(a->key), small(a->value), a->status});
  if (const auto* a = std::get_if<Write<Indexed>>(&action))
    visit(Write<Literal>{slot(a->txn), key_index(a->key), small(a->value), a->status});
  if (const auto* a = std::get_if<Remove<Indexed>>(&action))
    visit(Remove<Literal>{slot(a->txn), key_index(a->key), a->status});
  if (const auto* a = std::get_if<Prepare<Indexed>>(&action))
    visit(Prepare<Literal>{slot(a->txn), small(a->prepare_ts)});
  if (const auto* a = std::get_if<Commit<Indexed>>(&action))
    visit(Commit<Literal>{slot(a->txn), a->commit_ts ? small(*a->commit_ts) : std::int8_t{-1}});
  if (const auto* a = std::get_if<Abort<Indexed>>(&action)) visit(Abort<Literal>{slot(a->txn)});
  if (const auto* a = std::get_if<SetStable<Indexed>>(&action)) visit(SetStable<Literal>{small(a->ts)});
  if (const auto* a = std::get_if<SetOldest<Indexed>>(&action)) visit(SetOldest<Literal>{small(a->ts)});
  if (std::holds_alternative<RollbackToStable<Indexed>>(action)) visit(RollbackToStable<Literal>{});
}

std::vector<std::string> LiteralStorage::failures(const StorageAction& action) const {
  std::vector<std::string> failed;
  translate(action, [&]<class A>(const A& literal) {
    for_each_clause<A>([&](const auto& clause) {
      if (!clause.holds(store, literal)) failed.emplace_back(clause.name);
    });
  });
  return failed;
}

void LiteralStorage::apply(const StorageAction& action) {
  translate(action, [&](const auto& literal) { literal.update(store); });
  if (const auto* begin = std::get_if<Begin<Indexed>>(&action)) slot_of_[begin->txn] = used_++;
}

StorageAction LiteralStorage::propose(std::mt19937& random, int names) const {
  const Name txn("t" + std::to_string(below(random, names)));
  const int t = slot(txn);
  const int k = below(random, keys);
  const auto near = [&](int least, int most) {
    return Timestamp(std::max(0, clock() + least + below(random, most - least + 1)));
  };
  const auto answer = [&](Status due) {
    return store.lifts.any_rollback && below(random, 12) == 0 ? Status::rollback : due;
  };
  const int roll = below(random, 100);
  if (roll < 4) return SetStable<Indexed>{near(-4, 0)};
  if (roll < 8) return SetOldest<Indexed>{Timestamp(std::max(0, store.stable() - below(random, 3)))};
  if (roll < 10 || (roll < 30 && !store.any_active())) return RollbackToStable<Indexed>{};
  if (!store.active(t))
    return Begin<Indexed>{txn, near(-3, 1), static_cast<IgnorePrepare>(std::max(0, below(random, 8) - 5))};
  if (roll < 35)
    return Read<Indexed>{txn, key_name(k), small_value(store.sees(t, k)), answer(read_answer(store, t, k))};
  if (roll < 58)
    return Write<Indexed>{txn, key_name(k), small_value(below(random, 5)), answer(write_answer(store, t, k))};
  if (roll < 65) return Remove<Indexed>{txn, key_name(k), answer(remove_answer(store, t, k))};
  if (roll < 75) return Prepare<Indexed>{txn, near(-1, 2)};
  if (roll < 90) return Commit<Indexed>{txn, near(store.prepared(t) ? -2 : 0, 2)};
  if (roll < 93) return Commit<Indexed>{txn, std::nullopt};
  return Abort<Indexed>{txn};
}

void spoil(StorageAction& action, std::mt19937& random) {
  std::visit(
      [&](auto& a) {
        for_each_field(a, [&]<class T>(std::string_view name, T& field) {
          if (below(random, 2) == 0) return;
          if constexpr (std::same_as<T, Status>) field = static_cast<Status>(below(random, 4));
          if constexpr (std::same_as<T, Value>) field = small_value(below(random, 5));
          if constexpr (std::same_as<T, Timestamp>) field = std::max(0, small(field) + below(random, 5) - 3);
          if constexpr (std::same_as<T, Name>) {
            if (name == "txn" && below(random, 4) == 0) field = Name("t" + std::to_string(below(random, 3)));
          }
        });
      },
      action);
}

std::string open_event(const StorageAction& action) {
  return std::visit(
      [](const auto& a) {
        std::string text = R"({"event":")" + std::string(a.name) + '"';
        for_each_field(a, [&](std::string_view name, const auto& field) {
          text += ",\"" + std::string(name) + "\":" + to_string(to_value(field));
        });
        return text;
      },
      action);
}

}  // namespace lockstep::testing
