lockstep_unit_tests(ingest lockstep::ingest)
