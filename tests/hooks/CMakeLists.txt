lockstep_unit_tests(hooks lockstep::validator)

# The programs that test_*.py run as child processes.
add_executable(hooks-child child.cpp)
target_link_libraries(hooks-child PRIVATE lockstep::validator spdlog::spdlog)
target_compile_options(hooks-child PRIVATE -O0)

# One engine in C99 and the same in C++17, each with the hooks on and off. Unoptimised, so that nothing is hidden.
add_executable(hooks-engine-c engine.c)
add_executable(hooks-engine-c-off engine.c)
add_executable(hooks-engine-cpp engine.cpp)
add_executable(hooks-engine-cpp-off engine.cpp)
foreach(variant c c-off cpp cpp-off)
  set_target_properties(hooks-engine-${variant} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF CXX_STANDARD 17)
  target_compile_options(hooks-engine-${variant} PRIVATE -O0 -Wpedantic -Wshadow -Wconversion)
  target_link_libraries(hooks-engine-${variant} PRIVATE lockstep::hooks)
endforeach()
target_link_libraries(hooks-engine-c PRIVATE lockstep::hooks_c)
target_compile_definitions(hooks-engine-c-off PRIVATE LOCKSTEP_HOOKS_OFF)
target_compile_definitions(hooks-engine-cpp-off PRIVATE LOCKSTEP_HOOKS_OFF)

if(NOT LOCKSTEP_SANITIZE)
  add_executable(hooks-threads threads.cpp)
  target_link_libraries(hooks-threads PRIVATE lockstep::hooks)
  target_compile_options(hooks-threads PRIVATE -O1 -fsanitize=thread)
  target_link_options(hooks-threads PRIVATE -fsanitize=thread)
endif()
