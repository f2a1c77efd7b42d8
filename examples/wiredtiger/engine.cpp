#include "wiredtiger/engine.hpp"

#include <wiredtiger.h>

#include <array>
#include <charconv>
#include <mutex>

#include "support/temporary_folder.hpp"

namespace example::wiredtiger {
namespace {

constexpr const char* table = "table:data";

void require(int code, const char* call) {
  if (code != 0) throw EngineError(std::string("WiredTiger's ") + call + ": " + wiredtiger_strerror(code));
}

Status status_of(int code, const char* call) {
  if (code == WT_NOTFOUND) return Status::not_found;
  if (code == WT_ROLLBACK) return Status::rollback;
  if (code == WT_PREPARE_CONFLICT) return Status::prepare_conflict;
  require(code, call);
  return Status::ok;
}

/// A configuration string of WiredTiger's, which writes timestamps in hexadecimal.
class Config {
 public:
  Config& add(std::string_view text) {
    size_ += text.copy(text_.data() + size_, text.size());
    return *this;
  }
  Config& add(std::string_view text, Timestamp ts) {
    add(text);
    size_ = std::to_chars(text_.data() + size_, &text_.back(), ts, 16).ptr - text_.data();
    return *this;
  }
  [[nodiscard]] const char* text() const { return text_.data(); }

 private:
  std::array<char, 96> text_{};
  std::size_t size_ = 0;
};

WT_ITEM item_of(std::string_view bytes) { return {.data = bytes.data(), .size = bytes.size()}; }

class RealSession final : public Session {
 public:
  explicit RealSession(WT_CONNECTION* connection) {
    require(connection->open_session(connection, nullptr, "isolation=snapshot", &session_), "open_session");
    require(session_->open_cursor(session_, table, nullptr, nullptr, &cursor_), "open_cursor");
  }
  RealSession(const RealSession&) = delete;
  RealSession& operator=(const RealSession&) = delete;
  ~RealSession() override {
    if (active_) session_->rollback_transaction(session_, nullptr);
    session_->close(session_, nullptr);
  }

  void begin(Timestamp read_ts, IgnorePrepare ignore_prepare) override {
    Config config;
    config.add("read_timestamp=", read_ts);
    if (ignore_prepare == IgnorePrepare::yes) config.add(",ignore_prepare=true");
    if (ignore_prepare == IgnorePrepare::force) config.add(",ignore_prepare=force");
    begin_with(config.text());
  }

  void begin_with(const char* config) {
    require(session_->begin_transaction(session_, config), "begin_transaction");
    active_ = true;
  }

  Answer read(std::string_view key) override {
    WT_ITEM item = item_of(key);
    cursor_->set_key(cursor_, &item);
    Answer answer{status_of(cursor_->search(cursor_), "search")};
    if (answer.status == Status::ok) {
      require(cursor_->get_value(cursor_, &item), "get_value");
      answer.value.assign(static_cast<const char*>(item.data), item.size);
    }
    require(cursor_->reset(cursor_), "reset");
    return answer;
  }

  Status write(std::string_view key, std::string_view value) override {
    const WT_ITEM key_item = item_of(key);
    const WT_ITEM value_item = item_of(value);
    cursor_->set_key(cursor_, &key_item);
    cursor_->set_value(cursor_, &value_item);
    return status_of(cursor_->insert(cursor_), "insert");
  }

  Status remove(std::string_view key) override {
    // A cursor that overwrites would not say that there was nothing to remove.
    if (remover_ == nullptr)
      require(session_->open_cursor(session_, table, nullptr, "overwrite=false", &remover_), "open_cursor");
    const WT_ITEM item = item_of(key);
    remover_->set_key(remover_, &item);
    const Status status = status_of(remover_->remove(remover_), "remove");
    require(remover_->reset(remover_), "reset");
    return status;
  }

  void prepare(Timestamp prepare_ts) override {
    require(session_->prepare_transaction(session_, Config().add("prepare_timestamp=", prepare_ts).text()),
            "prepare_transaction");
    prepared_ = true;
  }

  void commit(std::optional<Timestamp> commit_ts) override {
    Config config;
    if (commit_ts) config.add("commit_timestamp=", *commit_ts);
    if (commit_ts && prepared_) config.add(",durable_timestamp=", *commit_ts);
    active_ = prepared_ = false;
    require(session_->commit_transaction(session_, config.text()), "commit_transaction");
  }

  void abort() override {
    active_ = prepared_ = false;
    require(session_->rollback_transaction(session_, nullptr), "rollback_transaction");
  }

 private:
  WT_SESSION* session_ = nullptr;
  WT_CURSOR* cursor_ = nullptr;
  WT_CURSOR* remover_ = nullptr;
  bool active_ = false;
  bool prepared_ = false;
};

class RealEngine final : public Engine {
 public:
  explicit RealEngine(std::size_t sessions) {
    // The cache grows only as it is used. It must hold every version that is not yet stable.
    const std::string config =
        "create,cache_size=2G,checkpoint_sync=false,session_max=" + std::to_string(sessions + 8);
    WT_CONNECTION* connection = nullptr;
    require(wiredtiger_open(folder_.path().c_str(), nullptr, config.c_str(), &connection), "wiredtiger_open");
    connection_.reset(connection);
    WT_SESSION* session = nullptr;
    require(connection->open_session(connection, nullptr, nullptr, &session), "open_session");
    require(session->create(session, table, "key_format=u,value_format=u,log=(enabled=false)"), "create");
    require(session->close(session, nullptr), "close");
    observer_ = std::make_unique<RealSession>(connection);
  }

  std::unique_ptr<Session> open_session() override {
    return std::make_unique<RealSession>(connection_.get());
  }
  void set_stable(Timestamp ts) override { set_timestamp("stable_timestamp=", ts); }
  void set_oldest(Timestamp ts) override { set_timestamp("oldest_timestamp=", ts); }

  void rollback_to_stable() override {
    require(connection_->rollback_to_stable(connection_.get(), nullptr), "rollback_to_stable");
  }

  Timestamp all_durable() override {
    std::array<char, 2 * sizeof(Timestamp) + 1> digits{};
    const int code = connection_->query_timestamp(connection_.get(), digits.data(), "get=all_durable");
    if (status_of(code, "query_timestamp") == Status::not_found) return 0;
    return std::strtoull(digits.data(), nullptr, 16);
  }

  std::optional<std::string> latest(std::string_view key) override {
    const std::lock_guard lock(observer_mutex_);
    observer_->begin_with("ignore_prepare=true");
    Answer answer = observer_->read(key);
    observer_->abort();
    if (answer.status != Status::ok) return std::nullopt;
    return std::move(answer.value);
  }

 private:
  struct Closer {
    void operator()(WT_CONNECTION* connection) const { connection->close(connection, nullptr); }
  };

  void set_timestamp(std::string_view name, Timestamp ts) {
    require(connection_->set_timestamp(connection_.get(), Config().add(name, ts).text()), "set_timestamp");
  }

  TemporaryFolder folder_{"lockstep-wiredtiger"};
  std::unique_ptr<WT_CONNECTION, Closer> connection_;
  std::mutex observer_mutex_;
  std::unique_ptr<RealSession> observer_;
};

}  // namespace

std::unique_ptr<Engine> open_wiredtiger(std::size_t sessions) {
  return std::make_unique<RealEngine>(sessions);
}

}  // namespace example::wiredtiger
