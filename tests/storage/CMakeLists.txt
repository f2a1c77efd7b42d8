add_library(literal_storage STATIC ../support/literal_storage.cpp)
target_include_directories(literal_storage PUBLIC ..)
target_link_libraries(literal_storage PUBLIC lockstep::models)
lockstep_unit_tests(storage literal_storage)
