#pragma once

// Hooks that record what an implementation does. They need C++17 and its standard library.
// With LOCKSTEP_HOOKS_OFF defined, every macro here vanishes together with its arguments.

#include "lockstep/hooks/call.hpp"
#include "lockstep/hooks/file_sink.hpp"
#include "lockstep/hooks/history.hpp"
#include "lockstep/hooks/recorder.hpp"
#include "lockstep/hooks/ring_sink.hpp"
#include "lockstep/hooks/storage.hpp"

#ifndef LOCKSTEP_HOOKS_OFF

/// Code that only the hooks need, such as the declaration of a recorder.
#define LOCKSTEP_ONLY(...) __VA_ARGS__

/// Records an event. The event is not evaluated while the recorder has no sink.
#define LOCKSTEP_HOOK(recorder, ...)                                                                   \
  do {                                                                                                 \
    ::lockstep::hooks::Recorder& lockstep_hook_target = (recorder);                                    \
    if (lockstep_hook_target.active()) lockstep_hook_target.record(__VA_ARGS__, {__FILE__, __LINE__}); \
  } while (false)

/// Declares the Call `name`, which begins now. The event holds what is known before the engine answers.
#define LOCKSTEP_CALL(name, recorder, ...)                        \
  ::lockstep::hooks::Call name((recorder), {__FILE__, __LINE__}); \
  if (name.wanted()) name.begin(__VA_ARGS__)

/// Ends the Call `name`, and records this event, which holds the engine's answer.
#define LOCKSTEP_RETURN(name, ...)                \
  do {                                            \
    if ((name).wanted()) (name).end(__VA_ARGS__); \
  } while (false)

#else

#define LOCKSTEP_ONLY(...)
#define LOCKSTEP_HOOK(recorder, ...) static_cast<void>(0)
#define LOCKSTEP_CALL(name, recorder, ...) static_cast<void>(0)
#define LOCKSTEP_RETURN(name, ...) static_cast<void>(0)

#endif
