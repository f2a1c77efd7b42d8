add_executable(eiger-port-plus cluster.cpp main.cpp schedules.cpp)
target_include_directories(eiger-port-plus PRIVATE ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(eiger-port-plus PRIVATE lockstep::hooks lockstep::models)
