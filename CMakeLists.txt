cmake_minimum_required(VERSION 3.25)
project(Coppice VERSION 1.1.0 LANGUAGES C CXX
        DESCRIPTION "Space-time adaptive MLSDC for conservation laws")

option(COPPICE_NATIVE "Use all instructions of the building machine (-march=native)" ON)
option(COPPICE_FEW_KERNELS "Compile kernels of their own for two degrees only, which is enough for checks" OFF)
option(COPPICE_SANITIZE "Address and undefined-behaviour sanitizers, and Kokkos bounds checks" OFF)
option(COPPICE_SANITIZE_THREADS "The thread sanitizer" OFF)
option(COPPICE_WERROR "Treat warnings as errors" ${PROJECT_IS_TOP_LEVEL})
option(COPPICE_FUZZ "Build the libFuzzer programs; needs Clang" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Dependencies.cmake)
include(cmake/CompilerOptions.cmake)

add_subdirectory(src)
add_subdirectory(apps)
add_subdirectory(python)
include(cmake/Install.cmake)

# Each is left out where its library is missing. Python's source distribution has neither folder.
if(PROJECT_IS_TOP_LEVEL AND EXISTS ${PROJECT_SOURCE_DIR}/test/CMakeLists.txt)
  enable_testing()
  add_subdirectory(test)
  add_subdirectory(bench)
endif()
