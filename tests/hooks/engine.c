/* Records a Storage trace, a history and free-form events at the three paths given; engine.cpp records the
 * same. Prints how often a hook's arguments were evaluated. */

#include <stdio.h>
#include <stdlib.h>

#include "lockstep/hooks.h"

static int evaluations = 0;

#ifndef LOCKSTEP_HOOKS_OFF

static lockstep_value counted(const char* text) {
  ++evaluations;
  return lockstep_text(text);
}

static lockstep_recorder* open_trace(const char* path, lockstep_order order) {
  lockstep_recorder* trace = lockstep_open(order);
  if (lockstep_add_file(trace, path, LOCKSTEP_WRITE_BACKGROUND) != 0) exit(2);
  return trace;
}

#endif

static void record_storage(const char* path) {
  (void)path;
  LOCKSTEP_C_ONLY(
      lockstep_recorder* trace = open_trace(path, LOCKSTEP_ORDER_LINES);
      const lockstep_value one = lockstep_int(1); const lockstep_value two = lockstep_text("t2");
      const lockstep_value key = lockstep_bytes("k\0\xff", 3);
      const lockstep_value latest[] = {key, lockstep_text("a"), lockstep_int(-7), lockstep_null()};)
  LOCKSTEP_C_HOOK(trace, lockstep_storage_begin(one, lockstep_uint(1), LOCKSTEP_IGNORE_PREPARE_FORCE));
  LOCKSTEP_C_HOOK(trace, lockstep_storage_write(one, key, counted("a"), LOCKSTEP_OK));
  LOCKSTEP_C_HOOK(trace, lockstep_storage_prepare(one, lockstep_timestamp(2, 1)));
  LOCKSTEP_C_HOOK(trace, lockstep_storage_begin(two, lockstep_uint(3), LOCKSTEP_IGNORE_PREPARE_NO));
  LOCKSTEP_C_HOOK(trace, lockstep_storage_read(two, key, LOCKSTEP_PREPARE_CONFLICT, lockstep_text("stale")));
  LOCKSTEP_C_HOOK(
      trace, lockstep_with(lockstep_storage_commit(one, lockstep_uint(3)),
                           LOCKSTEP_OBJECT({"state", LOCKSTEP_OBJECT({"all_durable", lockstep_uint(3)},
                                                                     {"latest", lockstep_map(latest, 2)})})));
  LOCKSTEP_C_HOOK(trace, lockstep_storage_read(two, key, LOCKSTEP_OK, lockstep_text("a")));
  LOCKSTEP_C_HOOK(trace, lockstep_storage_remove(two, lockstep_int(-7), LOCKSTEP_NOT_FOUND));
  LOCKSTEP_C_HOOK(trace, lockstep_storage_commit(two, lockstep_null()));
  LOCKSTEP_C_HOOK(trace, lockstep_storage_begin(one, lockstep_uint(1), LOCKSTEP_IGNORE_PREPARE_NO));
  LOCKSTEP_C_HOOK(trace, lockstep_storage_remove(one, key, LOCKSTEP_ROLLBACK));
  LOCKSTEP_C_HOOK(trace, lockstep_storage_abort(one));
  LOCKSTEP_C_HOOK(trace, lockstep_storage_set_stable(lockstep_uint(3)));
  LOCKSTEP_C_HOOK(trace, lockstep_storage_set_oldest(lockstep_uint(2)));
  LOCKSTEP_C_HOOK(trace, lockstep_storage_rollback_to_stable());
  LOCKSTEP_C_ONLY(if (lockstep_close(trace) != 0) exit(3);)
}

static void record_history(const char* path) {
  (void)path;
  LOCKSTEP_C_ONLY(lockstep_recorder* trace = lockstep_open(LOCKSTEP_ORDER_LINES);
                  const lockstep_value key = lockstep_text("x");)
  LOCKSTEP_C_HOOK(trace, lockstep_history_abort(counted("before any sink")));
  LOCKSTEP_C_ONLY(if (lockstep_add_ring(trace, 100, path) != 0) exit(2);)
  LOCKSTEP_C_HOOK(trace, lockstep_history_begin(lockstep_int(1), lockstep_text("c"), lockstep_uint(1)));
  LOCKSTEP_C_HOOK(trace, lockstep_history_read(lockstep_int(1), key, lockstep_null()));
  LOCKSTEP_C_HOOK(trace, lockstep_history_write(lockstep_int(1), key, lockstep_int(5)));
  LOCKSTEP_C_HOOK(trace, lockstep_history_commit(lockstep_int(1), lockstep_uint(2)));
  LOCKSTEP_C_HOOK(trace, lockstep_history_begin(lockstep_int(2), lockstep_null(), lockstep_uint(2)));
  LOCKSTEP_C_HOOK(trace, lockstep_history_abort(lockstep_int(2)));
  LOCKSTEP_C_HOOK(trace, lockstep_history_begin(lockstep_int(3), lockstep_null(), lockstep_uint(2)));
  LOCKSTEP_C_HOOK(trace, lockstep_history_unknown(lockstep_int(3)));
  LOCKSTEP_C_ONLY(if (lockstep_flush(trace) != 0 || lockstep_close(trace) != 0) exit(3);)
}

static void record_free_form(const char* path) {
  (void)path;
  LOCKSTEP_C_ONLY(lockstep_recorder* trace = open_trace(path, LOCKSTEP_ORDER_TIMES);)
  LOCKSTEP_C_CALL(call);
  LOCKSTEP_C_HOOK(
      trace, lockstep_free_form(
                 "tick", LOCKSTEP_OBJECT({"items", LOCKSTEP_LIST(lockstep_bool(1), lockstep_real(0.5))})));
  LOCKSTEP_C_RETURN(call, trace, lockstep_free_form("grant", LOCKSTEP_OBJECT({"to", counted("me")})));
  LOCKSTEP_C_ONLY(if (lockstep_close(trace) != 0) exit(3);)
}

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  record_storage(argv[1]);
  record_history(argv[2]);
  record_free_form(argv[3]);
  printf("%d\n", evaluations);
  return 0;
}
