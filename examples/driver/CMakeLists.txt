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

# The parts of the driver differ in how much optimisation is worth its time. Parsing and
# instantiating take half of that time, so only one part includes the estimators and Eigen, and
# only one CLI11, toml++ and nlohmann-json.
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

# The handling of options and settings, which is mostly code of CLI11, toml++ and nlohmann-json.
set(readers analysis_options.cpp arguments.cpp bond_table.cpp command_line.cpp config_file.cpp
  continuation.cpp fit_data.cpp fit_forms.cpp model_file.cpp result_points.cpp result_text.cpp
  merged_points.cpp scans.cpp term_table.cpp toml_file.cpp toml_json.cpp)
meron_add_driver_part(meron-driver-readers ${readers})
meron_lower_optimisation(meron-driver-readers -O0)

file(GLOB others CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(REMOVE_ITEM others main.cpp ${sweeps} ${readers})
meron_add_driver_part(meron-driver-others ${others})
meron_lower_optimisation(meron-driver-others -O1)

set_target_properties(meron-driver-sweeps meron-driver-readers meron-driver-others PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

# All of the driver but main.
add_library(meron-driver STATIC)
set_target_properties(meron-driver PROPERTIES OPTIMIZE_DEPENDENCIES OFF)  # Make waits for the parts
target_include_directories(meron-driver INTERFACE .)
target_link_libraries(meron-driver
  PUBLIC meron::compiled nlohmann_json::nlohmann_json
  PRIVATE meron-driver-sweeps meron-driver-readers meron-driver-others)

# Makes `target` of the driver and the object library `own`. Of an inline function the linker keeps
# the first copy, so the most optimised parts go first.
function(meron_link_driver target own)
  foreach(part meron-compiled meron-driver-sweeps meron-driver-others meron-driver-readers ${own})
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${part}>)
  endforeach()
  target_link_libraries(${target} PRIVATE meron-driver)
endfunction()

# Apart from the program, so that Make compiles it beside the libraries and not after them.
meron_add_driver_part(meron-driver-main main.cpp)
meron_lower_optimisation(meron-driver-main -O0)

add_executable(meron-cli)
meron_link_driver(meron-cli meron-driver-main)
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
