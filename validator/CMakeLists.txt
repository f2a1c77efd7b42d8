lockstep_library(validator PUBLIC lockstep::mappings
  PRIVATE nlohmann_json::nlohmann_json PkgConfig::lockstep_z3 fmt::fmt Threads::Threads)
if(TARGET lockstep::hooks)
  target_link_libraries(lockstep_validator PUBLIC lockstep::hooks)
endif()
