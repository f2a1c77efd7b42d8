// Many threads at the hooks at once, for ThreadSanitizer. The argument `race` plants a race that it must
// find.

#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "lockstep/hooks.hpp"

namespace {

namespace hooks = lockstep::hooks;

constexpr int thread_count = 4;
constexpr int rounds = 2000;

struct Engine {
  std::mutex mutex;
  int counter = 0;
  hooks::Recorder trace;
  hooks::Recorder immediate;
  hooks::Recorder calls{hooks::Order::times};
};

void work(Engine& engine, int thread, bool race) {
  const std::string padding(200, 'x');
  for (int round = 0; round < rounds; ++round) {
    if (race) ++engine.counter;
    {
      const std::lock_guard lock(engine.mutex);
      LOCKSTEP_HOOK(engine.trace, hooks::Event("locked").with("count", ++engine.counter));
    }
    LOCKSTEP_CALL(call, engine.calls, hooks::Event("call"));
    LOCKSTEP_HOOK(engine.trace,
                  hooks::Event("free").with("thread", thread).with("count", round).with("padding", padding));
    LOCKSTEP_RETURN(call, hooks::Event("call").with("thread", thread));
    if (round % 100 == 0) LOCKSTEP_HOOK(engine.immediate, hooks::Event("rare"));
    if (round % 700 == 0) engine.trace.flush();
  }
}

}  // namespace

int main(int argc, char** argv) {
  const bool race = argc > 1 && argv[1] == std::string("race");
  Engine engine;
  engine.trace.add<hooks::FileSink>("file.jsonl");
  const auto& ring = engine.trace.add<hooks::RingSink>(50, "ring.jsonl");
  engine.immediate.add<hooks::FileSink>("immediate.jsonl", hooks::Writing::immediate);
  engine.calls.add<hooks::FileSink>("calls.jsonl");

  std::vector<std::thread> threads(thread_count);
  for (int thread = 0; thread < thread_count; ++thread)
    threads[thread] = std::thread(work, std::ref(engine), thread, race);
  for (int copy = 0; copy < 20; ++copy) ring.save("copy.jsonl");
  for (std::thread& thread : threads) thread.join();
  return 0;
}
