// usage: record TRACE VALUE-READ

#include <lockstep/hooks.hpp>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  namespace storage = lockstep::hooks::storage;
  lockstep::hooks::Recorder trace;
  trace.add<lockstep::hooks::FileSink>(argv[1]);
  LOCKSTEP_HOOK(trace, storage::begin("t1", 1));
  LOCKSTEP_HOOK(trace, storage::write("t1", "k", "a", storage::Status::ok));
  LOCKSTEP_HOOK(trace, storage::read("t1", "k", storage::Status::ok, std::string_view(argv[2])));
}
