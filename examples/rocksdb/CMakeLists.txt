find_library(LOCKSTEP_ROCKSDB rocksdb REQUIRED)

add_executable(rocksdb-workload main.cpp)
target_include_directories(rocksdb-workload PRIVATE ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(rocksdb-workload PRIVATE lockstep::validator ${LOCKSTEP_ROCKSDB})
