find_package(Threads REQUIRED)

add_library(lockstep_hooks INTERFACE)
add_library(lockstep::hooks ALIAS lockstep_hooks)
set_target_properties(lockstep_hooks PROPERTIES EXPORT_NAME hooks)
target_compile_features(lockstep_hooks INTERFACE cxx_std_17)
target_include_directories(lockstep_hooks INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(lockstep_hooks INTERFACE Threads::Threads)

# Position-independent, since an engine is often a shared library.
add_library(lockstep_hooks_c STATIC src/c_api.cpp)
add_library(lockstep::hooks_c ALIAS lockstep_hooks_c)
set_target_properties(lockstep_hooks_c PROPERTIES EXPORT_NAME hooks_c CXX_STANDARD 17 POSITION_INDEPENDENT_CODE ON)
target_link_libraries(lockstep_hooks_c PUBLIC lockstep_hooks)
