lockstep_library(cli PUBLIC lockstep::validator PRIVATE CLI11::CLI11 spdlog::spdlog fmt::fmt Threads::Threads)
set_source_files_properties(src/main.cpp PROPERTIES COMPILE_DEFINITIONS LOCKSTEP_VERSION="${PROJECT_VERSION}")
set_source_files_properties(src/parse.cpp PROPERTIES COMPILE_OPTIONS -O0)  # CLI11 is slow to optimise, and runs once

add_executable(lockstep_program lockstep.cpp)
set_target_properties(lockstep_program PROPERTIES OUTPUT_NAME lockstep EXPORT_NAME program)
target_link_libraries(lockstep_program PRIVATE lockstep::cli)
