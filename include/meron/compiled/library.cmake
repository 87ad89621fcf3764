# The static library meron::compiled, for a checkout and for an installed copy. It is built only if
# a program links it, and with the flags of that program's project.
file(GLOB meron_units ${CMAKE_CURRENT_LIST_DIR}/*.cpp)
add_library(meron-compiled STATIC EXCLUDE_FROM_ALL ${meron_units})
add_library(meron::compiled ALIAS meron-compiled)
target_link_libraries(meron-compiled PUBLIC meron::meron)
target_compile_definitions(meron-compiled PUBLIC MERON_COMPILED)
set_target_properties(meron-compiled PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_SCAN_FOR_MODULES OFF EXPORT_COMPILE_COMMANDS OFF)

# Only the samplers gain more than compile time from a higher level.
list(FILTER meron_units EXCLUDE REGEX "samplers.cpp$")
set_source_files_properties(${meron_units} PROPERTIES COMPILE_OPTIONS
  $<$<CONFIG:Release>:$<$<CXX_COMPILER_ID:GNU>:-O1>$<$<CXX_COMPILER_ID:Clang,AppleClang>:-O2>>)
unset(meron_units)
