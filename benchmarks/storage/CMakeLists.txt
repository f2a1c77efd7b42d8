add_executable(storage-trace storage_trace.cpp)
target_link_libraries(storage-trace PRIVATE lockstep::models fmt::fmt)
