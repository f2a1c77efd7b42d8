#pragma once

#include <deque>
#include <string>
#include <vector>

#include "lockstep/ingest/json.hpp"
#include "lockstep/storage_driver.hpp"

namespace lockstep::generating {

/// Makes the call that an event of a test names, and gives the event back with the engine's answers in it.
class DrivenCall {
 public:
  explicit DrivenCall(StorageDriver& driver) : driver_(driver) {}

  /// The result is valid as long as `event`, and until the next call. Throws BadInput for an event that is
  /// not in the form that `generate` writes.
  Json operator()(const Json& event);

 private:
  void call(const Json& event);
  void answer(storage::Status status);
  void report_state(const Json& expected);
  Json kept(std::string text);

  StorageDriver& driver_;
  std::vector<Member> members_;
  std::vector<Member> state_;
  std::vector<Member> latest_;
  std::deque<std::string> values_;
};

}  // namespace lockstep::generating
