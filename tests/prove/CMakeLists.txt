lockstep_unit_tests(prove lockstep::validator)
target_include_directories(test_prove PRIVATE ${PROJECT_SOURCE_DIR}/validator/src)
