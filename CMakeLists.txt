cmake_minimum_required(VERSION 3.25)
project(lockstep VERSION 0.1.0 DESCRIPTION "A refinement checker for storage engines and protocols" LANGUAGES C CXX)

option(LOCKSTEP_HOOKS_ONLY "Build only the hooks, which need no other library" OFF)
option(LOCKSTEP_DEMO "Also build the WiredTiger example" OFF)
option(LOCKSTEP_DEVELOP "Also build the examples, tests and benchmarks, with warnings as errors" OFF)
option(LOCKSTEP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

include(GNUInstallDirs)
include(cmake/Targets.cmake)

lockstep_add_folders(instrumentation)
if(NOT LOCKSTEP_HOOKS_ONLY)
  include(cmake/Dependencies.cmake)
  lockstep_add_folders(abstract-models trace-ingest mappings validator cli)
endif()

if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(packaging)
endif()

if(LOCKSTEP_DEVELOP)
  enable_testing()
  include(cmake/Testing.cmake)
  lockstep_add_folders(examples/* benchmarks benchmarks/* tests/*)
elseif(LOCKSTEP_DEMO)
  lockstep_add_folders(examples/wiredtiger)
endif()
