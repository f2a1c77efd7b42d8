// The words and the evidence for each clause of the Storage rules.

#include "evidence.hpp"

namespace lockstep::storage {
namespace {

using Indexed = IndexedStore;

std::string status_word(Status status) {
  return std::string(words(status)[static_cast<std::size_t>(status)]);
}
std::string mark_text(const Indexed::Mark& mark) { return mark ? describe(*mark) : "unset"; }
std::string or_nothing(const Value& value) { return value.is_none() ? "nothing" : describe(value); }

/// The clauses on the state of the transaction, which most actions share.
bool explain_txn_state(Evidence& e, const Name& name, std::string_view action) {
  const Indexed::Txn& txn = e.store.txn(name);
  const std::string t = describe(name);
  if (e.failed(rule::active)) {
    const Indexed::Ending* end = e.store.recent_ending(name);
    e.say("{} called {}, but {}", t, action,
          end == nullptr ? "is not active: it never began, or ended long before" : "had already ended");
    if (end != nullptr) e.cite(end->origin, (end->committed ? "commit\t" : "abort\t") + t + '\t', "ended it");
  } else if (e.failed(rule::not_prepared)) {
    e.say("{} called {} after it was prepared, when it may only commit or abort", t, action);
    e.cite_prepare(txn, "prepared it");
  } else if (e.failed(rule::not_doomed)) {
    e.say("{} called {} after it was told to roll back, when it may only abort", t, action);
    e.cite(txn.doomed_at, "call\t" + t + "\tanswered rollback", "doomed it");
  } else if (e.failed(rule::may_write) || e.failed(rule::may_remove)) {
    e.say("{} called {}, which ignore_prepare={} does not permit", t, action,
          words(txn.mode)[static_cast<std::size_t>(txn.mode)]);
    e.cite_begin(txn, "chose to ignore prepares");
  } else {
    return false;
  }
  return true;
}

void explain_prepare_conflict(Evidence& e, const Read<Indexed>& a, const Indexed::Txn& txn,
                              const Indexed::Key& key) {
  const std::string t = describe(a.txn);
  const std::string k = describe(a.key);
  const Indexed::Txn* other = key.holder == &txn ? nullptr : key.holder;
  e.cite_begin(txn, "took the snapshot");
  if (other != nullptr) e.cite_pending(key, "holds the key");
  if (a.status != Status::prepare_conflict && other != nullptr) {
    e.say("{} read {} past {}'s prepared write, but must be answered prepare_conflict", t, k,
          describe(other->name));
    e.cite_prepare(*other, fmt::format("{} <= {}, so it may yet commit inside {}'s snapshot",
                                       describe(other->prepare_ts), describe(txn.read_ts), t));
    return;
  }
  std::string why = "no other active transaction has written it";
  if (txn.mode != IgnorePrepare::no) {
    why = t + " ignores prepares";
  } else if (other != nullptr) {
    why = describe(other->name) + (other->prepared ? " is prepared above its snapshot" : " is not prepared");
  }
  e.say("{}'s read of {} was answered prepare_conflict, but {}", t, k, why);
  if (other != nullptr && other->prepared) e.cite_prepare(*other, "prepared that write");
  if (other == nullptr) e.cite_visible(txn, key);
}

void explain_action(Evidence& e, const Read<Indexed>& a) {
  const Indexed::Txn& txn = e.store.txn(a.txn);
  const Indexed::Key& key = e.store.key(a.key);
  e.show_versions(key, &txn);
  if (!e.failed(rule::read_value))
    e.compare(to_value(read_answer(e.store, a.txn, a.key)), to_value(a.status));
  if (e.failed(rule::prepare_conflict)) return explain_prepare_conflict(e, a, txn, key);
  if (e.failed(rule::read_rollback)) {
    e.say("{}'s read of {} was answered rollback, which only a write conflict calls for", describe(a.txn),
          describe(a.key));
    e.violation.hint = "--set rollback=any allows this, as under cache pressure";
    return;
  }
  const Value& expected = e.store.sees(a.txn, a.key);
  const Value actual = a.status == Status::ok ? a.value : Value();
  e.compare(expected, actual);
  e.cite_visible(txn, key);
  if (expected == actual) {
    return e.say("{}'s read of {} was answered ok with no value, but must be not_found", describe(a.txn),
                 describe(a.key));
  }
  e.say("{} read {} and found {}, but must see {}", describe(a.txn), describe(a.key), or_nothing(actual),
        or_nothing(expected));
  if (!actual.is_none()) e.cite_source(key, actual, &txn);
}

void explain_write_conflict(Evidence& e, const std::string& call, const Indexed::Txn& txn,
                            const Indexed::Key& key) {
  if (key.holder != nullptr && key.holder != &txn) {
    e.say("{}, but {} has written the key and is still active, so it must be rollback", call,
          describe(key.holder->name));
    e.cite_pending(key, "holds the key");
  }
  if (Indexed::overtaken(txn, key)) {
    const Indexed::Version& last = key.versions.back();
    e.say("{}, but {} committed the key above its snapshot, so it must be rollback", call,
          describe(last.writer));
    e.cite_begin(txn, "took the snapshot");
    e.cite_version(key, last, "wrote the key",
                   fmt::format("{} > {}, so {} would overwrite what it cannot see", describe(last.ts),
                               describe(txn.read_ts), describe(txn.name)));
  }
}

void explain_change(Evidence& e, const auto& a, std::string_view noun, Status expected) {
  const Indexed::Txn& txn = e.store.txn(a.txn);
  const Indexed::Key& key = e.store.key(a.key);
  const std::string call = fmt::format("{}'s {} of {} was answered {}", describe(a.txn), noun,
                                       describe(a.key), status_word(a.status));
  e.compare(to_value(expected), to_value(a.status));
  e.show_versions(key, &txn);
  if (e.failed(rule::write_conflict)) return explain_write_conflict(e, call, txn, key);
  if (e.failed(rule::write_status)) return e.say("{}, but with no write conflict it must be ok", call);
  e.cite_visible(txn, key);
  if (e.failed(rule::needless_rollback)) {
    e.say("{}, but no other transaction holds the key or has committed it above the snapshot", call);
    e.violation.hint = "--set rollback=any allows this, as under cache pressure";
  } else {
    e.say("{}, but it sees {}, so it must be {}", call, or_nothing(e.store.sees(a.txn, a.key)),
          status_word(expected));
  }
}

void explain_action(Evidence& e, const Write<Indexed>& a) {
  explain_change(e, a, "write", write_answer(e.store, a.txn, a.key));
}

void explain_action(Evidence& e, const Remove<Indexed>& a) {
  explain_change(e, a, "removal", remove_answer(e.store, a.txn, a.key));
}

void explain_action(Evidence& e, const Begin<Indexed>& a) {
  if (e.failed(rule::name_free)) {
    e.say("{} began while a transaction of that name is active", describe(a.txn));
    return e.cite_begin(e.store.txn(a.txn), "began it, and it has not ended");
  }
  e.say("{} began at read_ts {}, below the oldest timestamp {}", describe(a.txn), describe(a.read_ts),
        mark_text(e.store.oldest()));
  e.cite_oldest();
}

/// Cites the active transactions that read at or above `ts`, newest first, and returns the newest.
const Indexed::Txn& cite_readers(Evidence& e, const Timestamp& ts, std::string_view role) {
  constexpr int most_cited = 32;
  const Indexed::Readers& readers = e.store.readers();
  int cited = 0;
  for (auto reader = readers.rbegin();
       reader != readers.rend() && reader->first >= ts && cited++ < most_cited; ++reader) {
    e.cite_begin(*reader->second, std::string(role));
    if (cited > 1 && !e.violation.related.empty()) e.violation.related.back().incidental = true;
  }
  return *readers.rbegin()->second;
}

void explain_too_early(Evidence& e, const std::string& call, const Timestamp& ts) {
  if (e.failed(rule::prepare_above_stable) || e.failed(rule::commit_above_stable)) {
    e.say("{}, which is not above the stable timestamp {}", call, mark_text(e.store.stable()));
    return e.cite_stable();
  }
  const Indexed::Txn& newest = cite_readers(e, ts, "is still active, and its snapshot would change");
  e.say("{}, which is not above {}'s read_ts {}", call, describe(newest.name), describe(newest.read_ts));
}

void explain_action(Evidence& e, const Prepare<Indexed>& a) {
  explain_too_early(e, fmt::format("{} prepared at {}", describe(a.txn), describe(a.prepare_ts)),
                    a.prepare_ts);
}

void explain_action(Evidence& e, const Commit<Indexed>& a) {
  const Indexed::Txn& txn = e.store.txn(a.txn);
  if (!a.commit_ts) {
    return e.say("commit lacks \"commit_ts\", which {} needs because it {}", describe(a.txn),
                 txn.prepared ? "prepared" : "wrote");
  }
  const std::string call = fmt::format("{} committed at {}", describe(a.txn), describe(*a.commit_ts));
  if (e.failed(rule::commit_from_prepare)) {
    e.say("{}, below its prepare_ts {}", call, describe(txn.prepare_ts));
    e.cite_prepare(txn, "prepared it");
  } else if (e.failed(rule::commit_order)) {
    e.say("{}, which is not above {}, the greatest timestamp in the log", call,
          mark_text(e.store.newest_logged()));
    e.cite_entry(*e.store.log().newest(), "logged that timestamp");
    e.violation.hint = "--set commit_order=any allows this, as WiredTiger does";
  } else {
    explain_too_early(e, call, *a.commit_ts);
  }
}

void explain_action(Evidence&, const Abort<Indexed>&) {}

void explain_mark(Evidence& e, std::string_view which, const Timestamp& ts, const Indexed::Mark& present) {
  e.say("the {} timestamp was set to {}, which is not above its present value {}", which, describe(ts),
        mark_text(present));
  if (ts == present) e.violation.hint = "--set marks=repeat allows this, as WiredTiger does";
}

void explain_action(Evidence& e, const SetStable<Indexed>& a) {
  explain_mark(e, "stable", a.ts, e.store.stable());
  e.cite_stable();
}

void explain_action(Evidence& e, const SetOldest<Indexed>& a) {
  if (e.failed(rule::oldest_advances)) {
    explain_mark(e, "oldest", a.ts, e.store.oldest());
    return e.cite_oldest();
  }
  e.say("the oldest timestamp was set to {}, above the stable timestamp, which is {}", describe(a.ts),
        mark_text(e.store.stable()));
  e.cite_stable();
}

void explain_action(Evidence& e, const RollbackToStable<Indexed>&) {
  if (e.failed(rule::nothing_active)) {
    const Indexed::Txn& newest = cite_readers(e, Indexed::zero(), "has not ended");
    return e.say("rollback_to_stable was called while {} is active", describe(newest.name));
  }
  e.say("rollback_to_stable was called while the stable timestamp is {}", mark_text(e.store.stable()));
  e.cite_stable();
}

}  // namespace

void Model::explain(const Store& store, const Action& action, Violation& violation) {
  Evidence evidence(store, violation);
  std::visit(
      [&](const auto& a) {
        const Name* txn = detail::actor_of(a);
        if (txn == nullptr || !explain_txn_state(evidence, *txn, a.name)) explain_action(evidence, a);
      },
      action);
}

void Model::explain(const Store& store, const Claim& claim, Violation& violation) {
  Evidence e(store, violation);
  if (!claim.key) {
    const bool stale = store.all_durable_is_stale();
    e.say("the engine reports all_durable {}, but {} is {}", describe(claim.value),
          stale ? "until the next begin or commit it" : "the greatest commit timestamp in the log",
          describe(store.all_durable()));
    e.cite_entry(store.durable_commit(), "committed at that timestamp");
    return e.cite_rollback();
  }
  const Store::Key& key = store.key(*claim.key);
  e.say("the engine reports that {} holds {}, but its newest committed value is {}", describe(key.name),
        or_nothing(claim.value), or_nothing(store.latest(key.name)));
  e.show_versions(key, nullptr);
  if (!key.versions.empty())
    e.cite_version(key, key.versions.back(), "wrote the newest version", "committed it");
  if (!claim.value.is_none()) e.cite_source(key, claim.value, nullptr);
}

}  // namespace lockstep::storage
