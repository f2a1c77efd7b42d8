find_package(benchmark REQUIRED)

add_executable(bench-hooks hook_cost.cpp)
target_link_libraries(bench-hooks PRIVATE lockstep::hooks spdlog::spdlog benchmark::benchmark_main)
