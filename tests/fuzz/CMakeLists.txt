# On its own, as `run` configures it with Clang, this folder builds the fuzzers and an instrumented lockstep.
# As a part of the project it only compiles them, so that they keep up with the code.
cmake_minimum_required(VERSION 3.25)
cmake_path(SET root NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../..)

if(NOT TARGET lockstep::mappings)
  project(lockstep-fuzz CXX)
  set(fuzzing ON)
  add_compile_options(-O1 -g1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=fuzzer,address,undefined)
  add_subdirectory(${root} lockstep EXCLUDE_FROM_ALL)
endif()

foreach(name splitter edn mapping)
  if(fuzzing)
    add_executable(fuzz-${name} ${name}/fuzzer.cpp)
  else()
    add_library(fuzz-${name} OBJECT ${name}/fuzzer.cpp)
    target_compile_options(fuzz-${name} PRIVATE -O0)
  endif()
  target_include_directories(fuzz-${name} PRIVATE ${root})
  target_link_libraries(fuzz-${name} PRIVATE lockstep::mappings)
endforeach()
