#pragma once

/* The hooks for C99 and later. Link lockstep::hooks_c. They record what the C++ hooks of the same names do.
 * With LOCKSTEP_HOOKS_OFF defined, the LOCKSTEP_C_ macros vanish together with their arguments. */

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
namespace lockstep::hooks {
class Recorder;
}
/* So C++ can give an engine in C a recorder with any sinks, live assertions among them. */
using lockstep_recorder = lockstep::hooks::Recorder;
extern "C" {
#else
typedef struct lockstep_recorder lockstep_recorder;
#endif

/* Recorders. A function that returns int gives 0, or -1 after printing the cause on standard error. */

typedef enum { LOCKSTEP_ORDER_LINES, LOCKSTEP_ORDER_TIMES } lockstep_order;
typedef enum { LOCKSTEP_WRITE_BACKGROUND, LOCKSTEP_WRITE_IMMEDIATE } lockstep_writing;

/* Null if there is no memory. Hooks do nothing on a null recorder. */
lockstep_recorder* lockstep_open(lockstep_order order);
int lockstep_add_file(lockstep_recorder* recorder, const char* path, lockstep_writing writing);
/* Keeps the last `capacity` events, and saves them at `path` when it is flushed or closed. */
int lockstep_add_ring(lockstep_recorder* recorder, size_t capacity, const char* path);
int lockstep_active(const lockstep_recorder* recorder);
/* These two fail if an event was lost. Closing frees a recorder that lockstep_open made. */
int lockstep_flush(lockstep_recorder* recorder);
int lockstep_close(lockstep_recorder* recorder);

/* Values. They do not own what they point at. Make them only with the functions below. */

typedef struct {
  int kind;
  uint64_t number;
  uint64_t size;
  const void* data;
} lockstep_value;

typedef struct {
  const char* name;
  lockstep_value value;
} lockstep_field;

lockstep_value lockstep_null(void);
lockstep_value lockstep_bool(int truth);
lockstep_value lockstep_int(int64_t number);
lockstep_value lockstep_uint(uint64_t number);
lockstep_value lockstep_real(double number);
/* A null pointer is no value. */
lockstep_value lockstep_text(const char* text);
lockstep_value lockstep_bytes(const void* data, size_t size);
/* A timestamp of two parts. A plain one is a lockstep_uint. */
lockstep_value lockstep_timestamp(uint64_t high, uint64_t low);
lockstep_value lockstep_list(const lockstep_value* items, size_t count);
lockstep_value lockstep_object(const lockstep_field* fields, size_t count);
/* An object whose names are any bytes, as for `latest`: `count` keys, each followed by its value. */
lockstep_value lockstep_map(const lockstep_value* keys_and_values, size_t count);

#define LOCKSTEP_LIST(...)                             \
  lockstep_list((const lockstep_value[]){__VA_ARGS__}, \
                sizeof((const lockstep_value[]){__VA_ARGS__}) / sizeof(lockstep_value))
#define LOCKSTEP_OBJECT(...)                             \
  lockstep_object((const lockstep_field[]){__VA_ARGS__}, \
                  sizeof((const lockstep_field[]){__VA_ARGS__}) / sizeof(lockstep_field))

/* Events. Make them only with the functions below. */

typedef struct {
  const char* name;
  size_t count;
  lockstep_field fields[4];
  lockstep_value more;
} lockstep_event;

/* A free-form event, whose fields are those of an object. */
lockstep_event lockstep_free_form(const char* name, lockstep_value object);
/* The event and the fields of an object, such as `state` or `client`. Use it once for an event. */
lockstep_event lockstep_with(lockstep_event event, lockstep_value object);

typedef enum {
  LOCKSTEP_OK,
  LOCKSTEP_NOT_FOUND,
  LOCKSTEP_ROLLBACK,
  LOCKSTEP_PREPARE_CONFLICT
} lockstep_status;
typedef enum {
  LOCKSTEP_IGNORE_PREPARE_NO,
  LOCKSTEP_IGNORE_PREPARE_YES,
  LOCKSTEP_IGNORE_PREPARE_FORCE
} lockstep_ignore_prepare;

lockstep_event lockstep_storage_begin(lockstep_value txn, lockstep_value read_ts,
                                      lockstep_ignore_prepare ignore_prepare);
lockstep_event lockstep_storage_read(lockstep_value txn, lockstep_value key, lockstep_status status,
                                     lockstep_value value);
lockstep_event lockstep_storage_write(lockstep_value txn, lockstep_value key, lockstep_value value,
                                      lockstep_status status);
lockstep_event lockstep_storage_remove(lockstep_value txn, lockstep_value key, lockstep_status status);
lockstep_event lockstep_storage_prepare(lockstep_value txn, lockstep_value prepare_ts);
/* A null `commit_ts` is left out. */
lockstep_event lockstep_storage_commit(lockstep_value txn, lockstep_value commit_ts);
lockstep_event lockstep_storage_abort(lockstep_value txn);
lockstep_event lockstep_storage_set_stable(lockstep_value ts);
lockstep_event lockstep_storage_set_oldest(lockstep_value ts);
lockstep_event lockstep_storage_rollback_to_stable(void);

/* A null `client`, `read_ts` or `commit_ts` is left out. */
lockstep_event lockstep_history_begin(lockstep_value txn, lockstep_value client, lockstep_value read_ts);
lockstep_event lockstep_history_read(lockstep_value txn, lockstep_value key, lockstep_value value);
lockstep_event lockstep_history_write(lockstep_value txn, lockstep_value key, lockstep_value value);
lockstep_event lockstep_history_commit(lockstep_value txn, lockstep_value commit_ts);
lockstep_event lockstep_history_abort(lockstep_value txn);
lockstep_event lockstep_history_unknown(lockstep_value txn);

/* What the macros call. An exception cannot pass through C, so one from a sink aborts the process. */

#define LOCKSTEP_NEVER_RETURNED UINT64_MAX

uint64_t lockstep_now(void);
void lockstep_record(lockstep_recorder* recorder, lockstep_event event, const char* file, int line);
void lockstep_record_call(lockstep_recorder* recorder, lockstep_event event, uint64_t called,
                          uint64_t returned, const char* file, int line);

#ifdef __cplusplus
}
#endif

#ifndef LOCKSTEP_HOOKS_OFF

/* Code that only the hooks need, such as the declaration of a recorder. */
#define LOCKSTEP_C_ONLY(...) __VA_ARGS__

/* Records an event. The event is not evaluated while the recorder has no sink. */
#define LOCKSTEP_C_HOOK(recorder, ...)                                        \
  do {                                                                        \
    lockstep_recorder* lockstep_hook_target = (recorder);                     \
    if (lockstep_active(lockstep_hook_target))                                \
      lockstep_record(lockstep_hook_target, __VA_ARGS__, __FILE__, __LINE__); \
  } while (0)

/* Declares `name`, a call that begins now. C has no destructors: every way out needs its LOCKSTEP_C_RETURN.
 */
#define LOCKSTEP_C_CALL(name) const uint64_t name = lockstep_now()

/* Ends the call `name`, and records its event with the times `call` and `return`. */
#define LOCKSTEP_C_RETURN(name, recorder, ...)                                                           \
  do {                                                                                                   \
    lockstep_recorder* lockstep_hook_target = (recorder);                                                \
    if (lockstep_active(lockstep_hook_target)) {                                                         \
      lockstep_record_call(lockstep_hook_target, __VA_ARGS__, name, lockstep_now(), __FILE__, __LINE__); \
    }                                                                                                    \
  } while (0)

#else

#define LOCKSTEP_C_ONLY(...)
#define LOCKSTEP_C_HOOK(recorder, ...) ((void)0)
#define LOCKSTEP_C_CALL(name) ((void)0)
#define LOCKSTEP_C_RETURN(name, recorder, ...) ((void)0)

#endif
