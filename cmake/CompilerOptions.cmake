# A program that adds an equation needs the SIMD width of the library, so it inherits these flags.
set(COPPICE_ARCHITECTURE_FLAGS "")
if(COPPICE_NATIVE)
  set(COPPICE_ARCHITECTURE_FLAGS -march=native)
endif()

# Code outside the numerical core gains nothing from -O3, at which GCC 12 warns falsely about std::string (bug 105329).
set(COPPICE_PLAIN_CODE_FLAGS "")
if(CMAKE_CXX_FLAGS_RELEASE MATCHES "-O3")
  set(COPPICE_PLAIN_CODE_FLAGS $<$<CONFIG:Release>:-O2>)
endif()

# The rest is for the project's own sources alone.
add_library(coppice_options INTERFACE)
target_compile_options(coppice_options INTERFACE
  -Wall -Wextra -Wconversion ${COPPICE_ARCHITECTURE_FLAGS}
  -ffp-contract=fast -fno-math-errno -fno-trapping-math -fno-semantic-interposition
  # GCC 12 trips over its own AVX-512 intrinsics (bug 105593), and precompiled headers lose the pragma against that.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-init-self>
  # A unity build includes the sources, whose local types GCC then takes for those of a header.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>
  # As in GCC, -Wconversion leaves out changes of sign: all indices are int.
  $<$<CXX_COMPILER_ID:Clang>:-Wno-sign-conversion>
  $<$<BOOL:${COPPICE_WERROR}>:-Werror>)
# Tuned for some processors, GCC copies arrays of packs in halves, and the loads that follow then stall. Builds for
# checks leave these flags out, because clang-tidy does not know them.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag("-mmove-max=256 -mstore-max=256" COPPICE_HAS_WIDE_MOVES)
if(COPPICE_NATIVE AND COPPICE_HAS_WIDE_MOVES AND NOT COPPICE_FEW_KERNELS)
  target_compile_options(coppice_options INTERFACE -mmove-max=256 -mstore-max=256)
endif()
if(COPPICE_FEW_KERNELS)
  target_compile_definitions(coppice_options INTERFACE COPPICE_FEW_KERNELS)
endif()
if(COPPICE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(coppice_options INTERFACE ${sanitizers} -fno-omit-frame-pointer)
  target_compile_definitions(coppice_options INTERFACE
    KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK _GLIBCXX_ASSERTIONS COPPICE_SANITIZE)
  target_link_options(coppice_options INTERFACE ${sanitizers})
endif()
if(COPPICE_SANITIZE_THREADS)
  target_compile_options(coppice_options INTERFACE -fsanitize=thread)
  target_link_options(coppice_options INTERFACE -fsanitize=thread)
endif()
if(COPPICE_FUZZ)
  target_compile_options(coppice_options INTERFACE -fsanitize=fuzzer-no-link)
endif()
