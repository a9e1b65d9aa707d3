# The Python package. Only the target coppice_python builds it, into this folder of the build tree.

# The system's Python is the one that the .deb serves. pip, and users who want another, set Python3_EXECUTABLE.
find_program(Python3_EXECUTABLE python3 HINTS /usr/bin)
find_package(Python3 3.9 QUIET COMPONENTS Interpreter Development.Module)
if(Python3_FOUND)
  find_package(pybind11 2.10 CONFIG QUIET)
endif()
if(NOT pybind11_FOUND)
  add_custom_target(coppice_python
    COMMAND ${CMAKE_COMMAND} -E echo "The module needs pybind11 2.10 and the headers of Python 3.9, or later ones."
    COMMAND ${CMAKE_COMMAND} -E echo "Install them (on Debian: scripts/install-packages python), and configure again."
    COMMAND ${CMAKE_COMMAND} -E false VERBATIM)
  return()
endif()

set(package ${CMAKE_CURRENT_BINARY_DIR}/coppice)
file(GLOB package_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} coppice/*.py coppice/*.pyi coppice/py.typed)
foreach(file ${package_files})
  add_custom_command(OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/${file} DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${file} VERBATIM
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/${file} ${CMAKE_CURRENT_BINARY_DIR}/${file})
endforeach()
list(TRANSFORM package_files PREPEND ${CMAKE_CURRENT_BINARY_DIR}/)

# The solver is linked in and hidden, so the package stands alone, also beside another Coppice in one process.
Python3_add_library(coppice_native MODULE WITH_SOABI native/module.cpp native/conversions.cpp)
set_target_properties(coppice_native PROPERTIES EXCLUDE_FROM_ALL ON OUTPUT_NAME _native
  LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden)
target_compile_options(coppice_native PRIVATE ${COPPICE_PLAIN_CODE_FLAGS})
target_link_libraries(coppice_native PRIVATE coppice_calls coppice_io pybind11::headers)
file(CONFIGURE OUTPUT exports.map CONTENT "{ global: PyInit__native; local: *; };\n")
target_link_options(coppice_native PRIVATE LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map)

add_custom_target(coppice_python DEPENDS coppice_native ${package_files})

# It is installed if it has been built. The prefix is known only then, and with it the folder that Python searches.
execute_process(OUTPUT_VARIABLE searched OUTPUT_STRIP_TRAILING_WHITESPACE
  COMMAND ${Python3_EXECUTABLE} -c "import site; print(*site.getsitepackages(), sep=';')")
set(usual lib/python${Python3_VERSION_MAJOR}.${Python3_VERSION_MINOR}/site-packages)
configure_file(${PROJECT_SOURCE_DIR}/cmake/PythonFolder.cmake.in PythonFolder.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/PythonFolder.cmake)
install(TARGETS coppice_native DESTINATION \${COPPICE_PYTHON_FOLDER}/coppice OPTIONAL)
install(FILES ${package_files} DESTINATION \${COPPICE_PYTHON_FOLDER}/coppice OPTIONAL)

set(COPPICE_PYTHON_VERSION ${Python3_VERSION_MAJOR}.${Python3_VERSION_MINOR} PARENT_SCOPE)
set(COPPICE_PYTHON_MODULE ${package}/_native.${Python3_SOABI}.so PARENT_SCOPE)
