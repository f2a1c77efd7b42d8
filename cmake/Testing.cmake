find_package(Catch2 2 REQUIRED)
find_library(LOCKSTEP_RAPIDCHECK rapidcheck REQUIRED)

add_library(test_main STATIC tests/support/main.cpp)
target_link_libraries(test_main PUBLIC Catch2::Catch2 ${LOCKSTEP_RAPIDCHECK})
target_include_directories(test_main PUBLIC tests)
target_compile_options(test_main PRIVATE -O0)

# The Catch2 program test_NAME from the current folder's *_test.cpp files, linked to the given libraries.
# Tests may include private headers, by their path from the project's root.
function(lockstep_unit_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE test_main ${ARGN})
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(test_${name} PRIVATE -O1)
  add_test(NAME ${name} COMMAND test_${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1" TIMEOUT 900)
endfunction()

# Each tests/AREA/test_NAME.py drives the built programs as a user would, and is the test AREA/NAME.
find_program(LOCKSTEP_PYTEST pytest-3 REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} tests/*/test_*.py)
foreach(script IN LISTS scripts)
  string(REGEX REPLACE "tests/(.*)/test_(.*)\\.py" "\\1/\\2" name ${script})
  add_test(NAME ${name} COMMAND ${LOCKSTEP_PYTEST} ${script} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "LOCKSTEP_BUILD=${PROJECT_BINARY_DIR}" TIMEOUT 900)
endforeach()
