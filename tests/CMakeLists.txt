option(MERON_SLOW_TESTS "Run the cases tagged [slow] too" ON)
option(MERON_LONG_TESTS "Run the cases tagged [long] too" OFF)
set(MERON_TEST_BATCHES 4 CACHE STRING "Translation units that the test files are merged into")

find_package(Catch2 CONFIG QUIET)
if(Catch2_FOUND)
  meron_provide(nlohmann_json)
endif()
if(NOT Catch2_FOUND OR meron_lack)
  message(STATUS "The tests are left out: they need Catch2 (2.13 or 3) and nlohmann-json")
  return()
endif()

# All cases are in one program. Each batch parses the library once; the samplers and the exact
# solver come from meron::compiled.
file(GLOB cases CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp */*_test.cpp)
file(GLOB support CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} support/*.cpp)
set(sources ${support} ${cases})
list(REMOVE_DUPLICATES sources)
list(LENGTH sources count)
math(EXPR batch_size "(${count} + ${MERON_TEST_BATCHES} - 1) / ${MERON_TEST_BATCHES}")

meron_add_program(meron-tests ${sources})
set_target_properties(meron-tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE ${batch_size})
target_include_directories(meron-tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(meron-tests PRIVATE MERON_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
meron_lower_optimisation(meron-tests -O1)  # more takes longer to compile than it saves here
target_link_libraries(meron-tests PRIVATE nlohmann_json::nlohmann_json)
if(TARGET Catch2::Catch2WithMain)
  target_link_libraries(meron-tests PRIVATE Catch2::Catch2WithMain)
else()
  add_library(meron-catch-main STATIC catch2_runner.cpp)
  meron_lower_optimisation(meron-catch-main -O0)
  target_link_libraries(meron-catch-main PUBLIC Catch2::Catch2)
  target_compile_features(meron-catch-main PRIVATE cxx_std_20)
  target_link_libraries(meron-tests PRIVATE meron-catch-main)
endif()

# One CTest test per file, which fails if it runs no case, unless slow cases are left out.
set(filter "")
set(no_case_option "")
if(NOT MERON_SLOW_TESTS)
  set(filter "~[slow]")
  if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
    set(no_case_option --allow-running-no-tests)
  endif()
elseif(Catch2_VERSION VERSION_LESS 3)
  set(no_case_option --warn NoTests)
endif()
if(NOT MERON_LONG_TESTS)
  string(APPEND filter "~[long]")
endif()
foreach(source ${cases})
  cmake_path(GET source STEM stem)
  string(REGEX REPLACE "_test.cpp$" "" name ${source})
  add_test(NAME ${name}
    COMMAND meron-tests --filenames-as-tags "[#${stem}]${filter}" ${no_case_option})
  # The files with most slow cases start first.
  file(READ ${source} text)
  string(REGEX MATCHALL "\\[slow\\]" slow_cases "${text}")
  list(LENGTH slow_cases cost)
  set_tests_properties(${name} PROPERTIES COST ${cost} LABELS library
    ENVIRONMENT MERON_LONG_TESTS=$<BOOL:${MERON_LONG_TESTS}>)
endforeach()

file(GLOB misuses CONFIGURE_DEPENDS compile_fail/*.cpp)
foreach(source ${misuses})
  cmake_path(GET source STEM name)
  add_test(NAME compile_fail/${name} COMMAND ${CMAKE_COMMAND}
    -DCOMPILER=${CMAKE_CXX_COMPILER} -DSOURCE=${source}
    "-DINCLUDES=$<TARGET_PROPERTY:meron-tests,INCLUDE_DIRECTORIES>"
    "-DDEFINITIONS=$<TARGET_PROPERTY:meron-compiled,INTERFACE_COMPILE_DEFINITIONS>"
    -P ${CMAKE_CURRENT_SOURCE_DIR}/support/compile_fail.cmake)
endforeach()

# The scripts run the programs as a user would.
if(NOT (MERON_PYTHON AND TARGET meron-cli))
  message(WARNING "The tests of the driver and the plots are left out: they need both and Python")
  return()
endif()
set(environment
  MERON_LONG_TESTS=$<BOOL:${MERON_LONG_TESTS}>
  MERON=$<TARGET_FILE:meron-cli>
  MERON_SLOW_TESTS=$<BOOL:${MERON_SLOW_TESTS}>
  PYTHONDONTWRITEBYTECODE=1)
foreach(release 1_0 1_1)
  meron_add_program(meron-program-${release} release_${release}/program.cpp)
  meron_lower_optimisation(meron-program-${release} -O0)
  list(APPEND environment MERON_PROGRAM_${release}=$<TARGET_FILE:meron-program-${release}>)
endforeach()
if(MERON_BUILD_EXAMPLES)
  list(APPEND environment MERON_EXAMPLES=${PROJECT_BINARY_DIR}/examples)
endif()
get_target_property(with_mpi meron-driver MERON_WITH_MPI)
if(with_mpi)
  # Open MPI by default refuses more ranks than cores, and the root user of a container.
  list(APPEND environment MERON_MPIEXEC=${MPIEXEC_EXECUTABLE}
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1)
endif()
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.py)
foreach(script ${scripts})
  string(REGEX REPLACE "_test.py$" ".py" name ${script})
  add_test(NAME ${name} COMMAND ${MERON_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" COST 2 LABELS scripts)
endforeach()
