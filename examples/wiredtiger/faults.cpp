#include "wiredtiger/faults.hpp"

#include <algorithm>

namespace example::wiredtiger {

class FaultyEngine::FaultySession final : public Session {
 public:
  FaultySession(FaultyEngine& layer, std::unique_ptr<Session> session)
      : layer_(layer), session_(std::move(session)) {}

  void begin(Timestamp read_ts, IgnorePrepare ignore_prepare) override {
    session_->begin(read_ts, ignore_prepare);
    writes_.clear();
    doomed_in_secret_ = false;
  }

  Answer read(std::string_view key) override {
    const auto own = writes_.find(key);
    if (own != writes_.end() && doomed_in_secret_) return answer_with(own->second);
    Answer answer = session_->read(key);
    if (answer.status == Status::prepare_conflict) {
      if (plants(Fault::read_past_prepare) && layer_.fire()) return answer_with(layer_.latest(key));
    } else if (plants(Fault::stale_read) && own == writes_.end()) {
      const LastChange change = layer_.last_change(key);
      const Content seen = answer.status == Status::ok ? Content(answer.value) : std::nullopt;
      if (seen == change.after && seen != change.before && layer_.fire()) return answer_with(change.before);
    }
    return answer;
  }

  Status write(std::string_view key, std::string_view value) override {
    return changed(key, std::string(value), doomed_in_secret_ ? Status::ok : session_->write(key, value));
  }

  Status remove(std::string_view key) override {
    return changed(key, std::nullopt, doomed_in_secret_ ? Status::ok : session_->remove(key));
  }

  void prepare(Timestamp prepare_ts) override {
    if (!doomed_in_secret_) session_->prepare(prepare_ts);
  }

  void commit(std::optional<Timestamp> commit_ts) override {
    if (doomed_in_secret_ || (plants(Fault::lost_commit) && changes_a_key() && layer_.fire())) return abort();
    session_->commit(commit_ts);
    for (const auto& [key, content] : writes_) layer_.note_commit(key, content);
  }

  void abort() override { session_->abort(); }

 private:
  static Answer answer_with(const Content& content) {
    return content ? Answer{Status::ok, *content} : Answer{};
  }

  [[nodiscard]] bool plants(Fault fault) const { return layer_.fault_ == fault; }

  Status changed(std::string_view key, Content content, Status status) {
    if (status == Status::rollback && plants(Fault::swallowed_conflict) && layer_.fire()) {
      doomed_in_secret_ = true;
      status = Status::ok;
    }
    if (status == Status::ok) writes_[std::string(key)] = std::move(content);
    return status;
  }

  [[nodiscard]] bool changes_a_key() const {
    return std::ranges::any_of(
        writes_, [this](const auto& write) { return layer_.last_change(write.first).after != write.second; });
  }

  FaultyEngine& layer_;
  std::unique_ptr<Session> session_;
  std::map<std::string, Content, std::less<>> writes_;
  bool doomed_in_secret_ = false;  // the engine will only roll it back, and the caller does not know
};

std::vector<std::pair<std::string, Fault>> fault_names() {
  return {{"stale-read", Fault::stale_read},
          {"read-past-prepare", Fault::read_past_prepare},
          {"swallowed-conflict", Fault::swallowed_conflict},
          {"lost-commit", Fault::lost_commit}};
}

std::unique_ptr<Session> FaultyEngine::open_session() {
  if (fault_ == Fault::none) return engine_->open_session();
  return std::make_unique<FaultySession>(*this, engine_->open_session());
}

void FaultyEngine::rollback_to_stable() {
  engine_->rollback_to_stable();
  const std::lock_guard lock(changes_mutex_);
  for (auto& [key, change] : changes_) {
    const Content content = engine_->latest(key);
    if (content != change.after) change = {change.after, content};
  }
}

bool FaultyEngine::fire() {
  Firing firing = Firing::once;
  if (!firing_.compare_exchange_strong(firing, Firing::never) && firing == Firing::never) return false;
  ++times_fired_;
  return true;
}

void FaultyEngine::note_commit(const std::string& key, const Content& content) {
  const std::lock_guard lock(changes_mutex_);
  LastChange& change = changes_[key];
  change.before = std::exchange(change.after, content);
}

FaultyEngine::LastChange FaultyEngine::last_change(std::string_view key) {
  const std::lock_guard lock(changes_mutex_);
  const auto found = changes_.find(key);
  return found == changes_.end() ? LastChange{} : found->second;
}

}  // namespace example::wiredtiger
