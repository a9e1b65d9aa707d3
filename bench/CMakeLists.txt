find_package(benchmark QUIET)
find_library(CVODE_LIBRARY sundials_cvode)
find_library(NVECTOR_LIBRARY sundials_nvecserial)
find_library(SUNDIALS_CORE_LIBRARY sundials_core)
if(NOT benchmark_FOUND OR NOT CVODE_LIBRARY)
  return()
endif()

# The baselines get the flags in their headers, and none of the project's.
foreach(baseline front_fd nagumo_fd euler_fv front_fd_2d euler_fv_2d gas_dg)
  add_executable(${baseline} EXCLUDE_FROM_ALL baselines/${baseline}.cpp)
  set_target_properties(${baseline} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
  target_compile_options(${baseline} PRIVATE -O3 -march=native)
endforeach()
target_compile_options(gas_dg PRIVATE -fno-math-errno)
foreach(baseline front_fd nagumo_fd)
  # SUNDIALS 7 has a library for its core, and its headers include mpi.h if it was built with MPI.
  target_link_libraries(${baseline} PRIVATE ${CVODE_LIBRARY} ${NVECTOR_LIBRARY} MPI::MPI_CXX
    $<$<BOOL:${SUNDIALS_CORE_LIBRARY}>:${SUNDIALS_CORE_LIBRARY}>)
endforeach()
foreach(baseline euler_fv euler_fv_2d)
  target_compile_options(${baseline} PRIVATE -fno-math-errno -fno-trapping-math)
endforeach()

add_executable(kernels kernels.cpp plane_kernels.cpp)
target_link_libraries(kernels PRIVATE coppice_core benchmark::benchmark_main)

add_executable(stage_cost stage_cost.cpp ../test/support/grid_mesh.cpp)
target_include_directories(stage_cost PRIVATE ../test)
target_link_libraries(stage_cost PRIVATE coppice_io)

add_executable(compare compare.cpp contenders.cpp)
target_link_libraries(compare PRIVATE coppice_io)
target_compile_options(compare PRIVATE -O1)
target_compile_definitions(compare PRIVATE
  COPPICE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" COPPICE_BINARY_DIR="${PROJECT_BINARY_DIR}")
