# CPack reads this when it runs. Only then is it known whether the Python module has been built.
if(EXISTS "${CPACK_COPPICE_PYTHON_MODULE}")
  set(CPACK_CUSTOM_INSTALL_VARIABLES COPPICE_PYTHON_FOLDER=lib/python3/dist-packages)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python${CPACK_COPPICE_PYTHON_VERSION}, python3-numpy")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-matplotlib)
endif()
