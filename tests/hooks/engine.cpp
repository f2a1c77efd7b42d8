// Records what engine.c records, through the C++ hooks.

#include <cstdio>

#include "lockstep/hooks.hpp"

namespace hooks = lockstep::hooks;
namespace storage = hooks::storage;
namespace history = hooks::history;

static int evaluations = 0;

LOCKSTEP_ONLY(static const char* counted(const char* text) {
  ++evaluations;
  return text;
})

static void record_storage([[maybe_unused]] const char* path) {
  using storage::Status;
  LOCKSTEP_ONLY(hooks::Recorder trace; trace.add<hooks::FileSink>(path);
                const std::string_view key("k\0\xff", 3);)
  LOCKSTEP_HOOK(trace, storage::begin(1, 1, storage::IgnorePrepare::force));
  LOCKSTEP_HOOK(trace, storage::write(1, key, counted("a")));
  LOCKSTEP_HOOK(trace, storage::prepare(1, {2, 1}));
  LOCKSTEP_HOOK(trace, storage::begin("t2", 3));
  LOCKSTEP_HOOK(trace, storage::read("t2", key, Status::prepare_conflict, "stale"));
  LOCKSTEP_HOOK(trace, storage::commit(1, 3).state(
                           {{"all_durable", 3}, {"latest", hooks::object({{key, "a"}, {"-7", nullptr}})}}));
  LOCKSTEP_HOOK(trace, storage::read("t2", key, Status::ok, "a"));
  LOCKSTEP_HOOK(trace, storage::remove("t2", -7, Status::not_found));
  LOCKSTEP_HOOK(trace, storage::commit("t2"));
  LOCKSTEP_HOOK(trace, storage::begin(1, 1));
  LOCKSTEP_HOOK(trace, storage::remove(1, key, Status::rollback));
  LOCKSTEP_HOOK(trace, storage::abort(1));
  LOCKSTEP_HOOK(trace, storage::set_stable(3));
  LOCKSTEP_HOOK(trace, storage::set_oldest(2));
  LOCKSTEP_HOOK(trace, storage::rollback_to_stable());
}

static void record_history([[maybe_unused]] const char* path) {
  LOCKSTEP_ONLY(hooks::Recorder trace;)
  LOCKSTEP_HOOK(trace, history::abort(counted("before any sink")));
  LOCKSTEP_ONLY(trace.add<hooks::RingSink>(100U, path);)
  LOCKSTEP_HOOK(trace, history::begin(1).client("c").read_ts(1));
  LOCKSTEP_HOOK(trace, history::read(1, "x", nullptr));
  LOCKSTEP_HOOK(trace, history::write(1, "x", 5));
  LOCKSTEP_HOOK(trace, history::commit(1).commit_ts(2));
  LOCKSTEP_HOOK(trace, history::begin(2).read_ts(2));
  LOCKSTEP_HOOK(trace, history::abort(2));
  LOCKSTEP_HOOK(trace, history::begin(3).read_ts(2));
  LOCKSTEP_HOOK(trace, history::unknown(3));
}

static void record_free_form([[maybe_unused]] const char* path) {
  LOCKSTEP_ONLY(hooks::Recorder trace(hooks::Order::times); trace.add<hooks::FileSink>(path);)
  LOCKSTEP_CALL(call, trace, hooks::Event("grant"));
  LOCKSTEP_HOOK(trace, hooks::Event("tick").with("items", hooks::list({true, 0.5})));
  LOCKSTEP_RETURN(call, hooks::Event("grant").with("to", counted("me")));
}

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  record_storage(argv[1]);
  record_history(argv[2]);
  record_free_form(argv[3]);
  std::printf("%d\n", evaluations);
  return 0;
}
