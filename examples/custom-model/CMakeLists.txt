cmake_minimum_required(VERSION 3.25)
if(NOT TARGET lockstep::cli)
  project(lease CXX)
  find_package(lockstep REQUIRED)
endif()

add_executable(lease lease.cpp)
target_link_libraries(lease PRIVATE lockstep::cli)
