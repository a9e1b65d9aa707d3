cmake_minimum_required(VERSION 3.25)
project(Coppice VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Space-time adaptive MLSDC for one-dimensional conservation laws")

option(COPPICE_NATIVE "Use all instructions of the building machine (-march=native)" ON)
option(COPPICE_SANITIZE "Address and undefined-behaviour sanitizers, and Kokkos bounds checks" OFF)
option(COPPICE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Dependencies.cmake)
include(cmake/CompilerOptions.cmake)

add_subdirectory(src)
if(COPPICE_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
