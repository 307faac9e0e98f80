cmake_minimum_required(VERSION 3.20)
project(quickstart LANGUAGES CXX)

find_package(mokp REQUIRED)

add_executable(quickstart quickstart.cpp)
target_link_libraries(quickstart PRIVATE mokp::mokp)
