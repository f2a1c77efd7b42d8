add_executable(parse-only parse_only.cpp)
target_link_libraries(parse-only PRIVATE simdjson::simdjson)
