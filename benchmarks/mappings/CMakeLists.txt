add_executable(make-log make_log.cpp)
target_link_libraries(make-log PRIVATE fmt::fmt)
