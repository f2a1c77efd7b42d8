lockstep_unit_tests(explore lockstep::validator)
target_include_directories(test_explore PRIVATE ${PROJECT_SOURCE_DIR}/validator/src)
