foreach(library CLI11 nlohmann_json tomlplusplus)
  meron_provide(${library})
  if(meron_lack AND (MERON_BUILD_PYTHON OR CMAKE_REQUIRE_FIND_PACKAGE_${library}))
    message(FATAL_ERROR "${meron_lack}")
  elseif(meron_lack)
    message(WARNING "The driver meron-cli is left out: ${meron_lack}")
    return()
  endif()
endforeach()
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX)

# The driver has two parts, since parsing and instantiating take half of its compile time. No
# function of a sweep is in both, so its speed does not depend on the order of linking.
function(meron_add_driver_part name)
  add_library(${name} OBJECT ${ARGN})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(${name} PRIVATE
    meron::compiled CLI11::CLI11 nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
  meron_add_warnings(${name})
endfunction()

# The estimators, which run in every sweep.
set(sweeps diagonalisation.cpp extra_estimators.cpp monte_carlo.cpp observables.cpp
  recorded_sweep.cpp)
meron_add_driver_part(meron-driver-sweeps ${sweeps})
meron_lower_optimisation(meron-driver-sweeps -O2)

# The rest: options and files, which is mostly code of CLI11, toml++ and nlohmann-json.
file(GLOB front CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(REMOVE_ITEM front main.cpp ${sweeps})
meron_add_driver_part(meron-driver-front ${front})
meron_lower_optimisation(meron-driver-front -O0)

set_target_properties(meron-driver-sweeps meron-driver-front PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

# All of the driver but main.
add_library(meron-driver STATIC)
set_target_properties(meron-driver PROPERTIES OPTIMIZE_DEPENDENCIES OFF)  # Make waits for the parts
target_include_directories(meron-driver INTERFACE .)
target_link_libraries(meron-driver
  PUBLIC meron::compiled nlohmann_json::nlohmann_json
  PRIVATE meron-driver-sweeps meron-driver-front)

# Apart from the program, so that Make compiles it beside the libraries and not after them.
meron_add_driver_part(meron-driver-main main.cpp)
meron_lower_optimisation(meron-driver-main -O0)

add_executable(meron-cli)
target_link_libraries(meron-cli PRIVATE meron-driver-main meron-driver)
set_target_properties(meron-cli PROPERTIES
  OUTPUT_NAME meron
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin
  INSTALL_RPATH_USE_LINK_PATH ON)
if(MPI_CXX_FOUND)
  target_link_libraries(meron-driver-main PRIVATE MPI::MPI_CXX)
  target_link_libraries(meron-cli PRIVATE MPI::MPI_CXX)
  target_compile_definitions(meron-driver-main PRIVATE MERON_WITH_MPI)
  set_target_properties(meron-driver PROPERTIES MERON_WITH_MPI ON)
endif()
if(MERON_INSTALL)
  install(TARGETS meron-cli OPTIONAL)
endif()
if(MERON_BUILD_PYTHON)
  install(TARGETS meron-cli RUNTIME DESTINATION scripts COMPONENT python EXCLUDE_FROM_ALL)
endif()
