cmake_minimum_required(VERSION 3.22)
project(my_simulation CXX)

add_subdirectory(meron)

add_executable(first_program first_program.cpp)
target_link_libraries(first_program PRIVATE meron::compiled)
