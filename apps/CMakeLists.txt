add_executable(coppice coppice.cpp)
target_link_libraries(coppice PRIVATE coppice_io)
set_target_properties(coppice PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
