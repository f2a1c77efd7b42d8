pkg_check_modules(lockstep_sql REQUIRED IMPORTED_TARGET libpq libmariadb)

add_executable(sql-workload main.cpp mariadb.cpp postgresql.cpp)
target_include_directories(sql-workload PRIVATE ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(sql-workload PRIVATE lockstep::hooks PkgConfig::lockstep_sql)
