cmake_minimum_required(VERSION 3.22)
project(ferry_or_bridge LANGUAGES CXX)

find_package(pathmill 1 REQUIRED)
add_executable(ferry_or_bridge main.cpp)
target_link_libraries(ferry_or_bridge PRIVATE pathmill::pathmill)
