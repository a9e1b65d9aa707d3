# Flags for the project's own sources; none of the warnings reach a program that uses the library.
add_library(coppice_options INTERFACE)
target_compile_options(coppice_options INTERFACE
  -Wall -Wextra -Wconversion -Werror -ffp-contract=fast -fno-math-errno -fno-trapping-math)
if(COPPICE_NATIVE)
  target_compile_options(coppice_options INTERFACE -march=native)
endif()
if(COPPICE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(coppice_options INTERFACE ${sanitizers} -fno-omit-frame-pointer)
  target_compile_definitions(coppice_options INTERFACE KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK _GLIBCXX_ASSERTIONS)
  target_link_options(coppice_options INTERFACE ${sanitizers})
endif()
