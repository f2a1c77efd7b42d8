add_executable(custom-subject optimistic.cpp)
target_link_libraries(custom-subject PRIVATE lockstep::cli)
