#include "evidence.hpp"

namespace lockstep::storage {

void Evidence::compare(Value expected, Value actual) {
  violation.expected = std::move(expected);
  violation.actual = std::move(actual);
}

void Evidence::cite(Origin origin, std::string step, std::string role) {
  const auto same = [&](const Cause& cause) { return cause.origin == origin && cause.step == step; };
  const bool is_refused_step = origin == violation.origin && step == violation.step;
  if (!origin.known() || is_refused_step ||
      std::any_of(violation.related.begin(), violation.related.end(), same))
    return;
  violation.related.push_back({origin, std::move(step), std::move(role)});
}

void Evidence::cite_begin(const Store::Txn& txn, std::string role) {
  cite(txn.begun_at, Model::describe_step(Begin<Store>{txn.name, txn.read_ts, txn.mode}), std::move(role));
}

void Evidence::cite_prepare(const Store::Txn& txn, std::string role) {
  cite(txn.prepared_at, Model::describe_step(Prepare<Store>{txn.name, txn.prepare_ts}), std::move(role));
}

void Evidence::cite_write(Origin origin, const Name& txn, const Name& key, const Value& value,
                          std::string role) {
  cite(origin,
       value.is_none() ? Model::describe_step(Remove<Store>{txn, key, Status::ok})
                       : Model::describe_step(Write<Store>{txn, key, value, Status::ok}),
       std::move(role));
}

void Evidence::cite_pending(const Store::Key& key, std::string role) {
  cite_write(key.pending().origin, key.holder->name, key.name, key.pending().value, std::move(role));
}

void Evidence::cite_version(const Store::Key& key, const Store::Version& version, std::string written,
                            std::string committed) {
  cite_write(version.written_at, version.writer, key.name, version.value, std::move(written));
  cite_entry({version.ts, version.writer, version.committed_at, true}, std::move(committed));
}

void Evidence::cite_entry(const Log::Entry& entry, std::string role) {
  cite(entry.origin,
       entry.commit ? Model::describe_step(Commit<Store>{entry.txn, entry.ts})
                    : Model::describe_step(Prepare<Store>{entry.txn, entry.ts}),
       std::move(role));
}

void Evidence::cite_stable() {
  const auto& [ts, origin] = store.stable_mark();
  if (ts) cite(origin, Model::describe_step(SetStable<Store>{*ts}), "set the stable timestamp");
}

void Evidence::cite_oldest() {
  const auto& [ts, origin] = store.oldest_mark();
  if (ts) cite(origin, Model::describe_step(SetOldest<Store>{*ts}), "set the oldest timestamp");
}

void Evidence::cite_rollback() {
  cite(store.last_rollback(), Model::describe_step(RollbackToStable<Store>{}),
       "dropped every commit above the stable timestamp of the time");
}

void Evidence::cite_visible(const Store::Txn& reader, const Store::Key& key) {
  const std::string name = describe(reader.name);
  if (key.holder == &reader) return cite_pending(key, name + "'s own last write of the key");
  cite_begin(reader, "took the snapshot");
  const Store::Version* version = key.version_at(reader.read_ts);
  if (version == nullptr) return;
  std::string why =
      fmt::format("{} <= {}, so {} sees it", describe(version->ts), describe(reader.read_ts), name);
  const Origin committed = version->committed_at;
  if (version->prepared_at.known() && committed.file == reader.begun_at.file &&
      committed.line > reader.begun_at.line) {
    why = fmt::format("was prepared; {} though it began earlier", why);
  }
  cite_version(key, *version, version->value.is_none() ? "removed the key" : "wrote the version to be seen",
               why);
}

bool Evidence::cite_source(const Store::Key& key, const Value& value, const Store::Txn* reader) {
  if (key.holder != nullptr && key.pending().value == value) {
    cite_pending(key, "wrote the value that was given, and has not committed");
    return true;
  }
  const auto holds_value = [&](const Store::Version& version) { return version.value == value; };
  if (const auto found = std::find_if(key.versions.rbegin(), key.versions.rend(), holds_value);
      found != key.versions.rend()) {
    const bool too_new = reader != nullptr && found->ts > reader->read_ts;
    cite_version(key, *found, "wrote the value that was given",
                 too_new ? fmt::format("{} > {}, so it is too new for {}", describe(found->ts),
                                       describe(reader->read_ts), describe(reader->name))
                         : "that version was replaced");
    return true;
  }
  if (const Store::Discarded* write = store.recently_discarded(key.name, value)) {
    cite_write(write->written_at, write->abort.txn, key.name, value, "wrote the value that was given");
    cite(write->abort.origin, Model::describe_step(Abort<Store>{write->abort.txn}), "discarded that write");
    return true;
  }
  cite_rollback();
  return false;
}

void Evidence::show_versions(const Store::Key& key, const Store::Txn* reader) {
  constexpr std::ptrdiff_t either_side = 4;
  KeyHistory history{describe(key.name), {}, {}, {}};
  const Store::Version* visible = key.versions.empty() ? nullptr : &key.versions.back();
  if (reader != nullptr) {
    history.reader = describe(reader->name);
    history.read_ts = reader->read_ts;
    visible = key.version_at(reader->read_ts);
  }
  const bool own = reader != nullptr && key.holder == reader;
  const std::ptrdiff_t centre = visible == nullptr ? 0 : visible - key.versions.data();
  const std::ptrdiff_t end = std::min(centre + either_side + 1, std::ssize(key.versions));
  for (std::ptrdiff_t place = std::max<std::ptrdiff_t>(0, centre - either_side); place < end; ++place) {
    const Store::Version& v = key.versions[place];
    history.versions.push_back(
        {describe(v.writer), v.value, v.ts, v.committed_at, true, &v == visible && !own});
  }
  if (key.holder != nullptr) {
    const auto ts = key.holder->prepared ? std::optional(key.holder->prepare_ts) : std::nullopt;
    history.versions.push_back(
        {describe(key.holder->name), key.pending().value, ts, key.pending().origin, false, own});
  }
  violation.key_history = std::move(history);
}

}  // namespace lockstep::storage
