# Stops unless the xsimd in XSIMD_INCLUDE_DIR is a release of version 8, from 8.1 on. Version 7 has other
# types, and version 9 renames functions.
file(STRINGS ${XSIMD_INCLUDE_DIR}/xsimd/config/xsimd_config.hpp xsimd_version REGEX "define XSIMD_VERSION_")
string(REGEX MATCHALL "[0-9]+" xsimd_version "${xsimd_version}")
list(JOIN xsimd_version . xsimd_version)
if(xsimd_version VERSION_LESS 8.1 OR NOT xsimd_version VERSION_LESS 9)
  message(FATAL_ERROR "Coppice needs xsimd 8.1, but found ${xsimd_version} in ${XSIMD_INCLUDE_DIR}. "
                      "Give the include folder of xsimd 8.1 with -DXSIMD_INCLUDE_DIR=FOLDER.")
endif()
