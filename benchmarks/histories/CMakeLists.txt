add_executable(make-history make_history.cpp)
target_link_libraries(make-history PRIVATE fmt::fmt)
