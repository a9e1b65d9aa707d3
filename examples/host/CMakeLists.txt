cmake_minimum_required(VERSION 3.25)
project(Host LANGUAGES CXX)

find_package(Coppice 1.0 REQUIRED)
find_package(Threads REQUIRED)

add_executable(host host.cpp)
target_link_libraries(host PRIVATE Coppice::coppice Threads::Threads)
