# Lower limits on versions. Given a version, find_package would also refuse every later major release of Trilinos or
# Eigen.

# VARIABLE is the cache entry by which a user picks another copy of the library.
function(require_version name found minimum variable)
  if(found VERSION_LESS minimum)
    message(FATAL_ERROR "Coppice needs ${name} ${minimum} or later, but found ${found} in ${${variable}}. "
                        "Give the folder of a later one with -D${variable}=FOLDER.")
  endif()
endfunction()

# Reads the version from the headers in XSIMD_INCLUDE_DIR. Before 8.1, xsimd has other types.
function(require_xsimd)
  file(STRINGS ${XSIMD_INCLUDE_DIR}/xsimd/config/xsimd_config.hpp version REGEX "define XSIMD_VERSION_")
  string(REGEX MATCHALL "[0-9]+" version "${version}")
  list(JOIN version . version)
  require_version(xsimd ${version} 8.1 XSIMD_INCLUDE_DIR)
endfunction()
