cmake_minimum_required(VERSION 3.22)
project(my_simulation CXX)

include(FetchContent)
FetchContent_Declare(meron GIT_REPOSITORY ${MERON_URL} GIT_TAG main)
FetchContent_MakeAvailable(meron)

add_executable(first_program first_program.cpp)
target_link_libraries(first_program PRIVATE meron::meron)
