# WiredTiger is under the GPL, so only examples and tests link these targets.
find_library(LOCKSTEP_WIREDTIGER wiredtiger REQUIRED)

add_library(wiredtiger_engine STATIC engine.cpp faults.cpp)
target_include_directories(wiredtiger_engine PUBLIC ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(wiredtiger_engine PUBLIC lockstep::hooks PRIVATE ${LOCKSTEP_WIREDTIGER})

add_executable(wiredtiger-workload main.cpp oracle.cpp traced_client.cpp worker.cpp)
target_link_libraries(wiredtiger-workload PRIVATE wiredtiger_engine lockstep::validator)
