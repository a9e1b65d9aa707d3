find_package(GTest)
if(NOT TARGET GTest::gmock_main)
  return()
endif()

add_library(test_support STATIC support/runs.cpp support/exact_solutions.cpp support/program.cpp
  support/manufactured.cpp support/grid_mesh.cpp fuzz/targets.cpp)
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC coppice_io GTest::gmock PRIVATE ZLIB::ZLIB)
target_compile_definitions(test_support PRIVATE
  COPPICE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" COPPICE_PROGRAM="$<TARGET_FILE:coppice>"
  COPPICE_MPIEXEC="${MPIEXEC_EXECUTABLE}")
target_compile_options(test_support PUBLIC -Og)

# unit: the parts, also under the sanitizers. accuracy: whole runs against independent truth.
# program: the command line, as a user meets it. library: solve() and load(), within a host.
# ranks: the program under mpirun. Those tests run alone, since ranks that wait for a busy core are slow.
include(GoogleTest)
foreach(suite unit accuracy program library ranks)
  file(GLOB sources CONFIGURE_DEPENDS ${suite}/*.cpp)
  add_executable(${suite}_tests ${sources})
  target_link_libraries(${suite}_tests PRIVATE test_support GTest::gmock_main)
  set_target_properties(${suite}_tests PROPERTIES UNITY_BUILD ON)
  target_precompile_headers(${suite}_tests PRIVATE
    $<$<IN_LIST:${suite},unit$<SEMICOLON>library>:${PROJECT_SOURCE_DIR}/include/coppice/pack.hpp> <gmock/gmock.h>)
  string(COMPARE EQUAL ${suite} ranks alone)
  gtest_discover_tests(${suite}_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
    PROPERTIES LABELS ${suite} TIMEOUT 600 RUN_SERIAL ${alone})
endforeach()
target_link_libraries(unit_tests PRIVATE Eigen3::Eigen)
add_dependencies(program_tests coppice)
add_dependencies(ranks_tests coppice)

add_executable(mpi_parent support/mpi_parent.cpp)
target_link_libraries(mpi_parent PRIVATE coppice_options MPI::MPI_CXX)
target_compile_definitions(ranks_tests PRIVATE COPPICE_MPI_PARENT="$<TARGET_FILE:mpi_parent>")
add_dependencies(ranks_tests mpi_parent)

foreach(program turned_run random_run)
  add_executable(${program} support/${program}.cpp)
  target_link_libraries(${program} PRIVATE test_support)
  string(TOUPPER ${program} name)
  target_compile_definitions(ranks_tests PRIVATE COPPICE_${name}="$<TARGET_FILE:${program}>")
  add_dependencies(ranks_tests ${program})
endforeach()

add_executable(study_host support/study_host.cpp)
target_link_libraries(study_host PRIVATE Coppice::coppice coppice_options MPI::MPI_CXX)
target_link_libraries(library_tests PRIVATE coppice_calls)
target_compile_definitions(library_tests PRIVATE COPPICE_STUDY_HOST="$<TARGET_FILE:study_host>")

add_test(NAME Build.KeepsTheLayers COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/layers)

foreach(major 7 99)
  set(xsimd ${CMAKE_CURRENT_BINARY_DIR}/xsimd_${major})
  file(CONFIGURE OUTPUT ${xsimd}/xsimd/config/xsimd_config.hpp
    CONTENT "#define XSIMD_VERSION_MAJOR ${major}\n#define XSIMD_VERSION_MINOR 4\n")
  file(CONFIGURE OUTPUT ${xsimd}/check.cmake
    CONTENT "include(\"${PROJECT_SOURCE_DIR}/cmake/MinimumVersions.cmake\")\nrequire_xsimd()\n")
  add_test(NAME Build.JudgesXsimd${major} COMMAND ${CMAKE_COMMAND} -DXSIMD_INCLUDE_DIR=${xsimd} -P ${xsimd}/check.cmake)
endforeach()
set_tests_properties(Build.JudgesXsimd7 PROPERTIES PASS_REGULAR_EXPRESSION "but found 7.4")

foreach(target case formula table mesh checkpoint)
  add_executable(${target}_fuzzer EXCLUDE_FROM_ALL fuzz/fuzzer.cpp)
  target_compile_definitions(${target}_fuzzer PRIVATE COPPICE_FUZZ_TARGET=try_${target})
  target_link_libraries(${target}_fuzzer PRIVATE test_support)
  target_link_options(${target}_fuzzer PRIVATE -fsanitize=fuzzer)
endforeach()

# test/package/run builds the examples as their users do. These targets are for clang-tidy and editors.
foreach(example host shallow_water)
  add_executable(${example} EXCLUDE_FROM_ALL ../examples/${example}/${example}.cpp)
  target_link_libraries(${example} PRIVATE Coppice::coppice coppice_options)
endforeach()
