include(${CMAKE_CURRENT_LIST_DIR}/MinimumVersions.cmake)

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
# Tpetra brings Kokkos with it, whose component has another name in each major version of Trilinos.
find_package(Trilinos REQUIRED COMPONENTS TeuchosCore TeuchosParameterList TeuchosComm TpetraCore Zoltan)
require_version(Trilinos ${Trilinos_VERSION} 13.2 Trilinos_DIR)
find_package(Eigen3 REQUIRED NO_MODULE)
require_version(Eigen ${Eigen3_VERSION} 3.4 Eigen3_DIR)
# Debian's CMake target for xsimd links xtl, which its headers do not need.
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
require_xsimd()
find_package(fmt REQUIRED)

add_library(coppice_trilinos INTERFACE)
target_include_directories(coppice_trilinos SYSTEM INTERFACE ${Trilinos_INCLUDE_DIRS})
target_link_libraries(coppice_trilinos INTERFACE ${Trilinos_LIBRARIES} MPI::MPI_CXX)

find_package(VTK 9 REQUIRED COMPONENTS CommonCore CommonMisc CommonDataModel IOXML)
find_package(yaml-cpp REQUIRED)
if(NOT TARGET yaml-cpp::yaml-cpp)  # before yaml-cpp 0.8
  add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)
endif()
find_package(EXPAT REQUIRED)
find_package(CLI11 2.1 REQUIRED)
find_path(UTFCPP_INCLUDE_DIR utf8cpp/utf8.h REQUIRED)
find_package(ZLIB REQUIRED)
# Each rank writes a file of its own, so a serial HDF5 will do.
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
find_package(nlohmann_json 3.11 REQUIRED)
