cmake_minimum_required(VERSION 3.22)
project(my_simulation CXX)

find_package(meron 1.0 REQUIRED)

add_executable(first_program first_program.cpp)
target_link_libraries(first_program PRIVATE meron::meron)
