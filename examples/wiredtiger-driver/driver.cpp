#include "wiredtiger-driver/driver.hpp"

#include <algorithm>

namespace example::wiredtiger {
namespace {

namespace model = lockstep::storage;

// Bounds the memory that old versions take, and the keys that rollback_to_stable must visit.
constexpr std::uint64_t tests_per_engine = 2000;

model::Status status_in_model(Status status) {
  switch (status) {
    case Status::ok:
      return model::Status::ok;
    case Status::not_found:
      return model::Status::not_found;
    case Status::rollback:
      return model::Status::rollback;
    case Status::prepare_conflict:
      break;
  }
  return model::Status::prepare_conflict;
}

IgnorePrepare mode_in_engine(model::IgnorePrepare mode) {
  if (mode == model::IgnorePrepare::no) return IgnorePrepare::no;
  return mode == model::IgnorePrepare::yes ? IgnorePrepare::yes : IgnorePrepare::force;
}

/// Makes a call, and turns the engine's refusal into the failure of a test.
auto attempt(bool& spoilt, const auto& call) {
  try {
    return call();
  } catch (const EngineError& error) {
    spoilt = true;
    throw lockstep::CallRefused(error.what());
  }
}

}  // namespace

void Driver::reset() {
  if (!engine_ || spoilt_ || tests_ == tests_per_engine) {
    active_.clear();
    idle_.clear();
    engine_.reset();
    engine_ = open_();
    tests_ = greatest_ = 0;
    spoilt_ = false;
  }
  while (!active_.empty()) {
    active_.begin()->second->abort();
    release(active_.begin()->first);
  }
  ++tests_;
  base_ = greatest_;
  rolled_back_ = false;
}

void Driver::begin(std::string_view txn, Timestamp read_ts, model::IgnorePrepare ignore_prepare) {
  if (idle_.empty()) idle_.push_back(engine_->open_session());
  active_.emplace(txn, std::move(idle_.back()));
  idle_.pop_back();
  attempt(spoilt_, [&] { session_of(txn).begin(shifted(read_ts), mode_in_engine(ignore_prepare)); });
}

Driver::Answer Driver::read(std::string_view txn, std::string_view key) {
  auto [status, value] = attempt(spoilt_, [&] { return session_of(txn).read(own_key(key)); });
  return {status_in_model(status), std::move(value)};
}

model::Status Driver::write(std::string_view txn, std::string_view key, std::string_view value) {
  return status_in_model(attempt(spoilt_, [&] { return session_of(txn).write(own_key(key), value); }));
}

model::Status Driver::remove(std::string_view txn, std::string_view key) {
  return status_in_model(attempt(spoilt_, [&] { return session_of(txn).remove(own_key(key)); }));
}

void Driver::prepare(std::string_view txn, Timestamp prepare_ts) {
  attempt(spoilt_, [&] { session_of(txn).prepare(shifted(prepare_ts)); });
}

void Driver::commit(std::string_view txn, Timestamp commit_ts) {
  attempt(spoilt_, [&] { session_of(txn).commit(shifted(commit_ts)); });
  release(txn);
}

void Driver::abort(std::string_view txn) {
  attempt(spoilt_, [&] { session_of(txn).abort(); });
  release(txn);
}

void Driver::set_stable(Timestamp ts) {
  attempt(spoilt_, [&] { engine_->set_stable(shifted(ts)); });
}

void Driver::set_oldest(Timestamp ts) {
  attempt(spoilt_, [&] { engine_->set_oldest(shifted(ts)); });
}

void Driver::rollback_to_stable() {
  attempt(spoilt_, [&] { engine_->rollback_to_stable(); });
  rolled_back_ = true;
}

std::optional<Timestamp> Driver::all_durable() {
  // WiredTiger 3.2.1 goes on counting the commits that rollback_to_stable dropped; the model does not.
  if (rolled_back_ && !strict_) return std::nullopt;
  return std::max(attempt(spoilt_, [&] { return engine_->all_durable(); }), base_) - base_;
}

std::optional<Driver::Answer> Driver::latest(std::string_view key) {
  const std::optional<std::string> value = attempt(spoilt_, [&] { return engine_->latest(own_key(key)); });
  return value ? Answer{model::Status::ok, *value} : Answer{};
}

Session& Driver::session_of(std::string_view txn) { return *active_.find(txn)->second; }

void Driver::release(std::string_view txn) {
  idle_.push_back(std::move(active_.extract(active_.find(txn)).mapped()));
}

std::string Driver::own_key(std::string_view key) const {
  return std::to_string(tests_) + '/' + std::string(key);
}

Timestamp Driver::shifted(Timestamp ts) {
  greatest_ = std::max(greatest_, base_ + ts);
  return base_ + ts;
}

}  // namespace example::wiredtiger
