cmake_minimum_required(VERSION 3.22)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/meron/version.hpp)
file(STRINGS include/meron/version.hpp version_line REGEX "version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(meron VERSION ${version} DESCRIPTION "Meron-cluster quantum Monte Carlo" LANGUAGES CXX)

option(MERON_BUILD_DRIVER "Build the meron program" ${PROJECT_IS_TOP_LEVEL})
option(MERON_BUILD_EXAMPLES "Build the examples and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(MERON_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(MERON_BUILD_PYTHON "Build the Python module; pip sets this" OFF)
option(MERON_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(MERON_WERROR "Treat warnings in meron's own programs as errors" OFF)

include(GNUInstallDirs)
include(examples/cmake/dependencies.cmake)

# The library.
if(NOT TARGET Eigen3::Eigen)
  meron_provide(Eigen3)
  if(meron_lack)
    message(FATAL_ERROR "${meron_lack}")
  endif()
endif()
find_package(Threads REQUIRED)

add_library(meron INTERFACE)
add_library(meron::meron ALIAS meron)
target_compile_features(meron INTERFACE cxx_std_20)
target_link_libraries(meron INTERFACE Eigen3::Eigen Threads::Threads)
target_include_directories(meron INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

if(MERON_INSTALL)
  include(CMakePackageConfigHelpers)
  set(config_dir ${CMAKE_INSTALL_DATADIR}/cmake/meron)
  write_basic_package_version_file(meronConfigVersion.cmake
    COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
  set(eigen_of_the_build "${meron_Eigen3_headers}")
  if(meron_Eigen3_fetched)  # it would go with the build folder
    set(eigen_dir ${CMAKE_INSTALL_DATADIR}/meron/eigen3)
    install(DIRECTORY ${meron_Eigen3_fetched}/Eigen DESTINATION ${eigen_dir})
    install(DIRECTORY ${meron_Eigen3_fetched}/unsupported/Eigen DESTINATION ${eigen_dir}/unsupported)
    file(GLOB licences ${meron_Eigen3_fetched}/COPYING.*)
    install(FILES ${licences} DESTINATION ${eigen_dir})
    set(eigen_of_the_build "\${CMAKE_CURRENT_LIST_DIR}/../../meron/eigen3")
  endif()
  file(RELATIVE_PATH headers_from_config ${CMAKE_INSTALL_FULL_DATADIR}/cmake/meron
    ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  configure_file(examples/cmake/meronConfig.cmake.in meronConfig.cmake @ONLY)
  install(TARGETS meron EXPORT meronTargets)
  install(EXPORT meronTargets NAMESPACE meron:: DESTINATION ${config_dir})
  install(FILES examples/cmake/find_headers.cmake ${PROJECT_BINARY_DIR}/meronConfig.cmake
                ${PROJECT_BINARY_DIR}/meronConfigVersion.cmake DESTINATION ${config_dir})
  install(DIRECTORY include/meron TYPE INCLUDE)
  install(FILES LICENSE CITATION.cff DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/meron)
endif()

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
  endif()
  set(CPACK_GENERATOR TGZ)
  set(CPACK_SOURCE_GENERATOR TGZ)
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "^${PROJECT_SOURCE_DIR}/build[^/]*/")
  include(CPack)
endif()

include(include/meron/compiled/library.cmake)

if(NOT (MERON_BUILD_DRIVER OR MERON_BUILD_EXAMPLES OR MERON_BUILD_TESTS OR PROJECT_IS_TOP_LEVEL))
  return()
endif()

# Everything below concerns meron's own programs, and reaches no consumer.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 11)
  message(FATAL_ERROR "meron needs C++20, which g++ ${CMAKE_CXX_COMPILER_VERSION} lacks. Load the "
    "module of a newer compiler or take conda's, name it in CXX, and use a new build folder.")
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)  # a library compiles without waiting for those that it uses

# g++ collects its garbage often, which takes time. Starting that later costs little memory.
set(collect_later $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=524288>)
add_compile_options(${collect_later})
target_compile_options(meron-compiled PRIVATE ${collect_later})

function(meron_add_warnings name)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${name} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion
                                           $<$<BOOL:${MERON_WERROR}>:-Werror>)
  endif()
  # g++ 12 reports overlapping copies inside the standard library's "literal" + std::string.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${name} PRIVATE -Wno-restrict)
  endif()
endfunction()

# The target compiles with `level` in place of a release build's -O3. -O0 holds in any build.
function(meron_lower_optimisation name level)
  set(applies $<OR:$<CONFIG:Release>,$<STREQUAL:${level},-O0>>)
  target_compile_options(${name} PRIVATE
    $<$<AND:${applies},$<CXX_COMPILER_ID:GNU,Clang,AppleClang>>:${level}>)
endfunction()

function(meron_add_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE meron::compiled)
  meron_add_warnings(${name})
endfunction()

set_target_properties(meron-compiled PROPERTIES CXX_EXTENSIONS OFF)
meron_add_warnings(meron-compiled)

# For pip and the scripts, which build this first.
add_executable(meron-build-jobs EXCLUDE_FROM_ALL examples/cmake/build_jobs.cpp)
target_link_libraries(meron-build-jobs PRIVATE meron::meron)
set_target_properties(meron-build-jobs PROPERTIES RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}>)
meron_add_warnings(meron-build-jobs)
meron_lower_optimisation(meron-build-jobs -O0)

# The first python3 on the PATH may be a private one that does not see the system's matplotlib.
find_program(MERON_PYTHON python3 DOC "The Python for meron-plot, the tests and the manual")
foreach(python ${MERON_PYTHON} /usr/bin/python3)
  execute_process(COMMAND ${python} -c "import matplotlib" RESULT_VARIABLE failed ERROR_QUIET)
  if(NOT failed)
    set(MERON_PYTHON ${python})
    break()
  endif()
endforeach()

if(MERON_BUILD_TESTS)
  enable_testing()
endif()
add_subdirectory(examples)
if(MERON_BUILD_TESTS)
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(docs)
endif()
