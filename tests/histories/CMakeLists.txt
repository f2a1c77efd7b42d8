lockstep_unit_tests(histories lockstep::validator)
