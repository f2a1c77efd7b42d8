# What is installed, the CMake package and the Debian package.

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/lockstep)

write_basic_package_version_file(lockstepConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES lockstepConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/lockstepConfigVersion.cmake DESTINATION ${package_dir})
install(FILES ../LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

install(TARGETS lockstep_hooks lockstep_hooks_c EXPORT hooks)
install(EXPORT hooks NAMESPACE lockstep:: DESTINATION ${package_dir} FILE lockstepHooks.cmake)
install(DIRECTORY ../instrumentation/include/ TYPE INCLUDE)
add_custom_target(installable DEPENDS lockstep_hooks_c)

if(LOCKSTEP_HOOKS_ONLY)
  return()
endif()

install(TARGETS lockstep_models lockstep_ingest lockstep_mappings lockstep_validator lockstep_cli EXPORT checker)
install(TARGETS lockstep_program)
install(EXPORT checker NAMESPACE lockstep:: DESTINATION ${package_dir} FILE lockstepChecker.cmake)
install(FILES ../cmake/Dependencies.cmake DESTINATION ${package_dir} RENAME lockstepDependencies.cmake)

# Only the headers in public-headers.txt are installed, with those that they include.
file(STRINGS public-headers.txt wanted REGEX "^lockstep/")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS public-headers.txt)
set(seen "")
while(wanted)
  list(POP_FRONT wanted header)
  file(GLOB path ${PROJECT_SOURCE_DIR}/*/include/${header})
  if(NOT path)
    message(FATAL_ERROR "There is no header ${header}")
  elseif(NOT header IN_LIST seen)
    list(APPEND seen ${header})
    cmake_path(GET header PARENT_PATH folder)
    install(FILES ${path} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/${folder})
    file(STRINGS ${path} included REGEX "^#include \"lockstep/")
    list(TRANSFORM included REPLACE "^#include \"([^\"]*)\".*" "\\1")
    list(APPEND wanted ${included})
  endif()
endwhile()

# The manual page and the completion script are written from the command line's own table of options.
add_executable(lockstep-describe describe.cpp)
target_include_directories(lockstep-describe PRIVATE ../cli/src)
target_link_libraries(lockstep-describe PRIVATE lockstep::cli fmt::fmt)
add_custom_command(OUTPUT lockstep.1 lockstep.bash COMMAND lockstep-describe lockstep.1 lockstep.bash
  DEPENDS lockstep-describe)
add_custom_target(manual ALL DEPENDS lockstep.1 lockstep.bash)
add_dependencies(installable manual lockstep_program)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/lockstep.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/lockstep.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
  RENAME lockstep)

install(DIRECTORY ../schemas DESTINATION ${CMAKE_INSTALL_DATADIR}/lockstep)
install(DIRECTORY ../examples/fleet DESTINATION ${CMAKE_INSTALL_DATADIR}/lockstep USE_SOURCE_PERMISSIONS)
install(DIRECTORY ../docs DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The lockstep maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Checks traces against abstract models, asserts in debug builds, and explores\nand proves bounded systems.")
# The program and the hooks need none of these; linking the checker does.
file(STRINGS ../packages.txt libraries REGEX "-dev")
string(REGEX REPLACE "[ ;]+" ", " CPACK_DEBIAN_PACKAGE_SUGGESTS "pkg-config;${libraries}")
include(CPack)
