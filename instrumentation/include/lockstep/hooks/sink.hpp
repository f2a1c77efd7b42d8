#pragma once

#include <cstdio>
#include <stdexcept>
#include <string>

#include "lockstep/hooks/event.hpp"

namespace lockstep::hooks {

/// Where a hook stands in the source. `file` lives as long as the program, or is null.
struct Site {
  const char* file = nullptr;
  int line = 0;
};

/// A trace could not be opened, or lacks events.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Where a recorder's events go. The recorder makes one call at a time.
///
/// A sink that cannot keep an event does not throw from `take`, so that the engine runs on. It says so on
/// standard error, marks the trace with a `gap`, and throws Error from each later `flush` and `close`.
class Sink {
 public:
  Sink() = default;
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;
  virtual ~Sink() = default;

  /// What the event shows is valid only during this call.
  virtual void take(const Event& event, Site site) = 0;
  virtual void flush() {}
  /// The process is exiting with the recorder still open. More events may follow.
  virtual void at_exit() { flush(); }
  /// No more events follow.
  virtual void close() { flush(); }
};

namespace detail {

inline void complain(const std::string& message) { std::fprintf(stderr, "lockstep: %s\n", message.c_str()); }

}  // namespace detail
}  // namespace lockstep::hooks
