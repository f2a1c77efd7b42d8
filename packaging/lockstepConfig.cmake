# find_package(lockstep) gives every target. With COMPONENTS hooks it gives only lockstep::hooks and
# lockstep::hooks_c, and looks for no other library.

include(CMakeFindDependencyMacro)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/lockstepHooks.cmake)

set(lockstep_others ${lockstep_FIND_COMPONENTS})
list(REMOVE_ITEM lockstep_others hooks checker)
if(lockstep_others)
  set(lockstep_FOUND FALSE)
  set(lockstep_NOT_FOUND_MESSAGE "lockstep has the components hooks and checker, not ${lockstep_others}")
elseif(NOT lockstep_FIND_COMPONENTS STREQUAL "hooks" AND EXISTS ${CMAKE_CURRENT_LIST_DIR}/lockstepChecker.cmake)
  include(${CMAKE_CURRENT_LIST_DIR}/lockstepDependencies.cmake)
  include(${CMAKE_CURRENT_LIST_DIR}/lockstepChecker.cmake)
elseif("checker" IN_LIST lockstep_FIND_COMPONENTS)
  set(lockstep_FOUND FALSE)
  set(lockstep_NOT_FOUND_MESSAGE "this lockstep was installed with LOCKSTEP_HOOKS_ONLY")
endif()
unset(lockstep_others)
