#pragma once

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "lockstep/storage/log.hpp"
#include "lockstep/storage/terms.hpp"

namespace lockstep::storage {

/// The store of the Storage rules for replay. A step takes constant or logarithmic time, and what no
/// later step can ask about is forgotten. Each fact remembers the step that set it, for explanations.
///
/// It rests on two things that the guards ensure: a key has at most one active writer, and its
/// versions are committed in rising order of timestamp.
class IndexedStore {
 public:
  using TxnName = Name;
  using KeyName = Name;
  using Time = Timestamp;
  using Mark = std::optional<Timestamp>;
  using Data = Value;
  using Answer = Status;
  using Mode = IgnorePrepare;

  struct Key;
  struct Txn;
  using Readers = std::multimap<Timestamp, Txn*>;

  struct PendingWrite {
    Key* key;
    Value value;
    Origin origin;
  };
  struct Txn {
    Name name;
    Timestamp read_ts;
    Timestamp prepare_ts;
    IgnorePrepare mode = IgnorePrepare::no;
    bool active = false;
    bool prepared = false;
    bool doomed = false;
    Origin begun_at;
    Origin prepared_at;
    Origin doomed_at;
    std::vector<PendingWrite> writes;
    Readers::iterator reader;
  };
  struct Version {
    Timestamp ts;
    Value value;
    Name writer;
    Origin written_at;
    Origin committed_at;
    Origin prepared_at;
  };
  struct Key {
    Name name;
    std::vector<Version> versions;
    Txn* holder = nullptr;   ///< the active transaction that wrote it
    std::uint32_t held = 0;  ///< the place of that write among the holder's
    bool unstable = false;   ///< listed among the keys that a rollback must visit

    [[nodiscard]] const PendingWrite& pending() const { return holder->writes[held]; }
    [[nodiscard]] const Version* version_at(const Timestamp& ts) const {
      if (!versions.empty() && versions.back().ts <= ts) return &versions.back();
      const auto after =
          std::upper_bound(versions.begin(), versions.end(), ts,
                           [](const Timestamp& bound, const Version& v) { return bound < v.ts; });
      return after == versions.begin() ? nullptr : &*(after - 1);
    }
  };
  struct SetMark {
    Mark ts;
    Origin origin;
  };
  /// A recent end of a transaction, or one of the writes that its abort discarded. Only explanations ask.
  struct Ending {
    Name txn;
    Origin origin;
    bool committed = false;
  };
  struct Discarded {
    Ending abort;
    Name key;
    Value value;
    Origin written_at;
  };

  /// `sweep_period`: the least number of versions and log entries added between two rounds of forgetting.
  /// With 0, it forgets at every `begin`.
  explicit IndexedStore(Lifts lifted = {}, std::size_t sweep_period = 4096);
  IndexedStore(const IndexedStore&) = delete;
  IndexedStore& operator=(const IndexedStore&) = delete;

  Lifts lifts;

  // Questions. The rules ask several about one transaction and key, so the last of each is remembered.

  static Timestamp zero() { return {}; }
  static Value no_value() { return {}; }
  [[nodiscard]] bool active(const Name& t) const { return txn(t).active; }
  [[nodiscard]] bool prepared(const Name& t) const { return txn(t).prepared; }
  [[nodiscard]] bool doomed(const Name& t) const { return txn(t).doomed; }
  [[nodiscard]] bool wrote(const Name& t) const { return !txn(t).writes.empty(); }
  [[nodiscard]] IgnorePrepare ignore_prepare(const Name& t) const { return txn(t).mode; }
  [[nodiscard]] const Timestamp& prepare_ts(const Name& t) const { return txn(t).prepare_ts; }
  [[nodiscard]] const Mark& stable() const { return stable_.ts; }
  [[nodiscard]] const Mark& oldest() const { return oldest_.ts; }
  [[nodiscard]] const Timestamp& all_durable() const { return durable_.ts; }
  [[nodiscard]] bool any_active() const { return !readers_.empty(); }
  [[nodiscard]] Mark newest_read_ts() const { return readers_.empty() ? Mark() : readers_.rbegin()->first; }
  [[nodiscard]] Mark newest_logged() const { return log_.newest() == nullptr ? Mark() : log_.newest()->ts; }

  [[nodiscard]] const Value& latest(const Name& k) const {
    return key(k).versions.empty() ? nothing_ : key(k).versions.back().value;
  }
  [[nodiscard]] const Value& sees(const Name& t, const Name& k) const {
    const Txn& reader = txn(t);
    const Key& entry = key(k);
    if (entry.holder == &reader) return entry.pending().value;
    const Version* version = entry.version_at(reader.read_ts);
    return version == nullptr ? nothing_ : version->value;
  }
  [[nodiscard]] bool sees_value(const Name& t, const Name& k) const { return !sees(t, k).is_none(); }
  [[nodiscard]] bool write_conflict(const Name& t, const Name& k) const {
    const Key& entry = key(k);
    return (entry.holder != nullptr && entry.holder != &txn(t)) || overtaken(txn(t), entry);
  }
  [[nodiscard]] bool prepare_conflict(const Name& t, const Name& k) const {
    const Txn* holder = key(k).holder;
    return holder != nullptr && holder->prepared && holder != &txn(t) && holder->prepare_ts <= txn(t).read_ts;
  }

  // Updates, each made by the step last named to `at`.

  void at(Origin origin) { now_ = origin; }
  void open(const Name& t, const Timestamp& read_ts, IgnorePrepare mode);
  void answer(const Name& t, Status status) {
    if (status == Status::rollback) doom(t);
  }
  void note_read_if(bool /*found*/, const Name& /*t*/, const Name& /*k*/) {}
  void put_if(bool accepted, const Name& t, const Name& k, const Value& value);
  void prepare(const Name& t, const Timestamp& ts);
  void commit(const Name& t, const Mark& ts);
  void abort(const Name& t);
  void recompute_all_durable_if(bool due);
  void set_stable(const Timestamp& ts) { set_mark(stable_, ts); }
  void set_oldest(const Timestamp& ts) { set_mark(oldest_, ts); }
  void drop_log_above_stable();

  // Undoing. From a `save` until `forget`, updates are journalled and nothing else is forgotten.

  std::size_t save();
  void restore(std::size_t saved);
  void forget_before(std::size_t saved);
  void forget();

  // What explanations and the overlap search look at. An unknown name gives a blank entry.

  [[nodiscard, gnu::always_inline]] const Txn& txn(const Name& t) const { return *find_txn(t); }
  [[nodiscard, gnu::always_inline]] const Key& key(const Name& k) const { return *find_key(k); }
  [[nodiscard]] const Readers& readers() const { return readers_; }
  [[nodiscard]] const Log& log() const { return log_; }
  [[nodiscard]] const SetMark& stable_mark() const { return stable_; }
  [[nodiscard]] const SetMark& oldest_mark() const { return oldest_; }
  [[nodiscard]] const Log::Entry& durable_commit() const { return durable_; }
  /// Whether a rollback has dropped the commit that all-durable still stands at.
  [[nodiscard]] bool all_durable_is_stale() const;
  [[nodiscard]] Origin last_rollback() const { return rolled_back_at_; }
  [[nodiscard]] const Ending* recent_ending(const Name& t) const;
  [[nodiscard]] const Discarded* recently_discarded(const Name& k, const Value& value) const;
  /// The keys, versions and log entries that are held.
  [[nodiscard]] std::size_t footprint() const;
  static bool overtaken(const Txn& writer, const Key& entry) {
    return !entry.versions.empty() && entry.versions.back().ts > writer.read_ts;
  }

 private:
  // The journal: how to take back each update.
  struct Opened {
    Txn* txn;
  };
  struct Doomed {
    Txn* txn;
  };
  struct Held {
    Txn* txn;
  };
  struct Overwritten {
    PendingWrite old;
  };
  struct Prepared {
    Txn* txn;
  };
  struct Closed {
    Txn* txn;
    bool logged;
  };
  struct Marked {
    SetMark* mark;
    SetMark old;
  };
  struct Recomputed {
    Timestamp ts;
    Name txn;
    Origin origin;
  };
  struct RolledBack {
    Log log;
    std::vector<std::pair<Key*, Version>> versions;
    std::vector<Key*> visited;
    Origin previous;
  };
  using Change = std::variant<Opened, Doomed, Held, Overwritten, Prepared, Closed, Marked, Recomputed,
                              std::unique_ptr<RolledBack>>;

  template <class T>
  class Recent {
   public:
    void add(T item) {
      if (items_.size() < capacity) return items_.push_back(std::move(item));
      items_[next_++ % capacity] = std::move(item);
    }
    const T* newest_where(auto matches) const {
      for (std::size_t age = items_.size(); age-- > 0;) {
        if (const T& item = items_[(next_ + age) % items_.size()]; matches(item)) return &item;
      }
      return nullptr;
    }

   private:
    static constexpr std::size_t capacity = 1024;
    std::vector<T> items_;
    std::size_t next_ = 0;
  };

  [[gnu::always_inline]] Txn* find_txn(const Name& t) const {
    return last_txn_->name == t ? last_txn_ : look_up_txn(t);
  }
  [[gnu::always_inline]] Key* find_key(const Name& k) const {
    return last_key_->name == k ? last_key_ : look_up_key(k);
  }
  Txn* look_up_txn(const Name& t) const;
  Key* look_up_key(const Name& k) const;
  template <class Entry>
  static Entry* blank(Entry& entry, const Name& name) {
    entry.name = name;
    return &entry;
  }

  void doom(const Name& t);
  void set_mark(SetMark& mark, const Timestamp& ts);
  void enrol(Txn& txn);
  void dismiss(Txn& txn);
  void close(Txn& txn, bool committed, bool logged);
  void add_version(Key& entry, Version version);
  void undo(Change& change);
  void sweep();
  bool forget_versions(Key& entry) const;

  boost::unordered_flat_map<Name, Txn*> txns_;
  boost::unordered_flat_map<Name, std::unique_ptr<Key>> keys_;
  std::deque<Txn> txn_pool_;
  std::vector<Txn*> spare_txns_;
  Readers readers_;
  std::vector<Readers::node_type> spare_readers_;
  std::vector<Key*> unstable_keys_;
  Log log_;
  SetMark stable_;
  SetMark oldest_;
  Log::Entry durable_;
  Origin rolled_back_at_;
  Origin now_;
  Recent<Ending> endings_;
  Recent<Discarded> discarded_;

  std::size_t sweep_period_;
  std::size_t until_sweep_;
  bool journalling_ = false;
  std::deque<Change> journal_;
  std::size_t forgotten_ = 0;  ///< changes dropped from the front of the journal

  const Value nothing_;
  mutable Txn blank_txn_;
  mutable Key blank_key_;
  mutable Txn* last_txn_ = &blank_txn_;
  mutable Key* last_key_ = &blank_key_;
};

}  // namespace lockstep::storage
