# The numerical core: no files, no parameter lists, no keys.
set(core_folders geometry runtime ranks basis fields formula physics mesh results space time multilevel estimators control settings
  simulation)
list(TRANSFORM core_folders APPEND /*.cpp)
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS ${core_folders})
add_library(coppice_core STATIC ${core_sources})
target_include_directories(coppice_core PUBLIC ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(coppice_core PUBLIC coppice_options coppice_trilinos fmt::fmt PRIVATE Eigen3::Eigen)
target_include_directories(coppice_core SYSTEM PUBLIC ${XSIMD_INCLUDE_DIR})
target_precompile_headers(coppice_core PRIVATE ../include/coppice/pack.hpp <Kokkos_Core.hpp>)

# GCC unrolls only short loops of fixed length by default. The kernels need theirs unrolled to stay in registers.
# A source with options of its own is compiled alone, which the builds for checks cannot afford.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT COPPICE_FEW_KERNELS)
  set_source_files_properties(
    space/line/terms/convection.cpp space/line/terms/diffusion.cpp space/line/solvers/direct_solver.cpp
    space/shared/limiter.cpp space/line/transfer/line_transfer.cpp time/slab.cpp
    space/line/solvers/block_solver.cpp space/line/solvers/split_solver.cpp time/linearized_sweeper.cpp
    space/tensor/lines.cpp space/tensor/solvers/eigenbasis.cpp space/tensor/solvers/diffusion_solver.cpp
    PROPERTIES COMPILE_OPTIONS "--param=max-completely-peeled-insns=4000;--param=max-completely-peel-times=20")
endif()

# Case files, output, studies and the command line.
file(GLOB_RECURSE io_sources CONFIGURE_DEPENDS io/*.cpp study/*.cpp cli/*.cpp)
add_library(coppice_io STATIC ${io_sources})
target_link_libraries(coppice_io PUBLIC coppice_core nlohmann_json::nlohmann_json
  PRIVATE CLI11::CLI11 yaml-cpp::yaml-cpp EXPAT::EXPAT ZLIB::ZLIB HDF5::HDF5 ${VTK_LIBRARIES})
target_include_directories(coppice_io SYSTEM PRIVATE ${UTFCPP_INCLUDE_DIR})
target_precompile_headers(coppice_io PRIVATE <algorithm> <filesystem> <functional> <map> <fmt/format.h>)
set_source_files_properties(io/version.cpp PROPERTIES COMPILE_DEFINITIONS COPPICE_VERSION="${PROJECT_VERSION}")
# A header of VTK 9.1 that this file needs is not valid C++20.
set_source_files_properties(io/vtk/vtk_scope.cpp PROPERTIES COMPILE_OPTIONS -std=c++17 SKIP_PRECOMPILE_HEADERS ON)
target_compile_options(coppice_io PRIVATE ${COPPICE_PLAIN_CODE_FLAGS})

file(READ io/vtk/view.py view_script)
file(CONFIGURE OUTPUT view.py.inc CONTENT "R\"python(@view_script@)python\"\n" @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS io/vtk/view.py)
target_include_directories(coppice_io PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

# Sources that are compiled together parse their headers once, which halves the first build.
if(NOT CMAKE_UNITY_BUILD)
  set_target_properties(coppice_core coppice_io PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 6)
endif()

# solve() and load(), which the program itself does not need.
file(GLOB library_sources CONFIGURE_DEPENDS library/*.cpp)
add_library(coppice_calls OBJECT ${library_sources})
target_link_libraries(coppice_calls PUBLIC coppice_io)
target_compile_options(coppice_calls PRIVATE ${COPPICE_PLAIN_CODE_FLAGS})

# What other programs link: all of the above in one shared library, which keeps its dependencies to itself.
add_library(coppice_library SHARED)
add_library(Coppice::coppice ALIAS coppice_library)
set_target_properties(coppice_library PROPERTIES OUTPUT_NAME coppice EXPORT_NAME coppice
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} LINK_LIBRARY_OVERRIDE_coppice_io WHOLE_ARCHIVE)
target_include_directories(coppice_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_compile_features(coppice_library PUBLIC cxx_std_20)
target_compile_options(coppice_library PUBLIC ${COPPICE_ARCHITECTURE_FLAGS})
target_include_directories(coppice_library SYSTEM PUBLIC ${XSIMD_INCLUDE_DIR})
target_link_libraries(coppice_library PRIVATE coppice_calls coppice_io)
