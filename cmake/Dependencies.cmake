set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Trilinos 13.2 REQUIRED COMPONENTS TeuchosCore TeuchosParameterList TeuchosComm KokkosCore
  TpetraCore Zoltan)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
# Debian's CMake target for xsimd links xtl, which its headers do not need.
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
include(${CMAKE_CURRENT_LIST_DIR}/XsimdVersion.cmake)
find_package(fmt REQUIRED)

add_library(coppice_trilinos INTERFACE)
target_include_directories(coppice_trilinos SYSTEM INTERFACE ${Trilinos_INCLUDE_DIRS})
target_link_libraries(coppice_trilinos INTERFACE ${Trilinos_LIBRARIES} MPI::MPI_CXX)

find_package(VTK 9 REQUIRED COMPONENTS CommonCore CommonMisc CommonDataModel IOXML)
find_package(yaml-cpp REQUIRED)
find_package(EXPAT REQUIRED)
find_package(CLI11 2.1 REQUIRED)
find_path(UTFCPP_INCLUDE_DIR utf8cpp/utf8.h REQUIRED)
find_package(ZLIB REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
