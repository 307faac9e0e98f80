cmake_minimum_required(VERSION 3.20)
project(quickstart LANGUAGES CXX)

find_package(mokp REQUIRED)

foreach(example quickstart own_network)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE mokp::mokp)
endforeach()
