# The numerical core: no files, no parameter lists, no formulas.
file(GLOB core_sources CONFIGURE_DEPENDS
  basis/*.cpp physics/*.cpp mesh/*.cpp space/*.cpp time/*.cpp multilevel/*.cpp estimators/*.cpp simulation/*.cpp)
add_library(coppice_core STATIC ${core_sources})
target_include_directories(coppice_core PUBLIC ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(coppice_core PUBLIC coppice_options coppice_trilinos xsimd fmt::fmt PRIVATE Eigen3::Eigen)

# GCC unrolls only small loops of fixed length by default. The kernels need theirs unrolled to stay in registers.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT COPPICE_SANITIZE)
  set_source_files_properties(
    space/convection.cpp space/diffusion.cpp space/direct_solver.cpp space/limiter.cpp time/slab.cpp
    multilevel/space_transfer.cpp
    PROPERTIES COMPILE_OPTIONS "--param=max-completely-peeled-insns=4000;--param=max-completely-peel-times=20")
endif()

# Case files, output, studies and the command line.
file(GLOB io_sources CONFIGURE_DEPENDS io/input/*.cpp io/output/*.cpp study/*.cpp cli/*.cpp)
add_library(coppice_io STATIC ${io_sources})
target_link_libraries(coppice_io PUBLIC coppice_core nlohmann_json::nlohmann_json
  PRIVATE yaml-cpp EXPAT::EXPAT ZLIB::ZLIB PkgConfig::muparser ${VTK_LIBRARIES})
# Nothing here gains from -O3, at which GCC 12 warns falsely about std::string (GCC bug 105329).
target_compile_options(coppice_io PRIVATE $<$<CONFIG:Release>:-O2>)
