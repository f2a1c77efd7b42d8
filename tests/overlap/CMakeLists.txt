lockstep_unit_tests(overlap literal_storage lockstep::validator)
