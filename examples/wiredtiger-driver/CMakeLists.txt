add_executable(wiredtiger-driver driver.cpp main.cpp)
target_link_libraries(wiredtiger-driver PRIVATE wiredtiger_engine lockstep::validator)
