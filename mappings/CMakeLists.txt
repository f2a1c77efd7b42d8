lockstep_library(mappings PUBLIC lockstep::models lockstep::ingest PRIVATE tomlplusplus::tomlplusplus fmt::fmt)
