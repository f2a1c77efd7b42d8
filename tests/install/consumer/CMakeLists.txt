# A user's project. It takes lockstep from a git URL if one is given, else from where it is installed.
cmake_minimum_required(VERSION 3.25)
project(consumer C CXX)

if(GIT_URL)
  include(FetchContent)
  FetchContent_Declare(lockstep GIT_REPOSITORY ${GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(lockstep)
elseif(LOCKSTEP_HOOKS_ONLY)
  find_package(lockstep 0.1 REQUIRED COMPONENTS hooks)
else()
  find_package(lockstep 0.1 REQUIRED)
endif()

add_executable(record record.cpp)
target_link_libraries(record PRIVATE lockstep::hooks)

if(NOT LOCKSTEP_HOOKS_ONLY)
  add_executable(counter counter.cpp)
  target_link_libraries(counter PRIVATE lockstep::cli)
endif()
