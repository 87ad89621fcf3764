# The samplers and the exact solver, compiled once for all of meron's own programs.
add_library(meron-compiled STATIC EXCLUDE_FROM_ALL compiled/samplers.cpp compiled/exact_solver.cpp)
add_library(meron::compiled ALIAS meron-compiled)
target_link_libraries(meron-compiled PUBLIC meron::meron)
target_compile_definitions(meron-compiled INTERFACE
  MERON_COMPILED_SAMPLERS MERON_COMPILED_EXACT_SOLVER)
meron_add_warnings(meron-compiled)

if(MERON_BUILD_DRIVER)
  find_package(CLI11 CONFIG)
  find_package(nlohmann_json CONFIG)
  find_package(tomlplusplus CONFIG)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()

if(MERON_BUILD_DRIVER AND CLI11_FOUND AND nlohmann_json_FOUND AND tomlplusplus_FOUND)
  # Only the solvers gain from full optimisation; the rest is merged into units that compile fast.
  # The linker keeps the first copy of an inline function, so the most optimised unit comes first.
  file(GLOB solvers driver/monte_carlo.cpp driver/diagonalisation.cpp)
  list(REVERSE solvers)
  file(GLOB readers driver/command_line.cpp driver/config_file.cpp driver/toml_file.cpp
    driver/fit_*.cpp)
  file(GLOB others CONFIGURE_DEPENDS driver/*.cpp)
  list(REMOVE_ITEM others ${solvers} ${readers})
  function(meron_add_driver_unit name optimisation)
    set(unit ${CMAKE_CURRENT_BINARY_DIR}/driver_${name}.cpp)
    list(JOIN ${name} "\"\n#include \"" includes)
    file(CONFIGURE OUTPUT ${unit} CONTENT "#include \"${includes}\"\n")
    set_source_files_properties(${unit} PROPERTIES COMPILE_OPTIONS
      $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang,AppleClang>>:${optimisation}>)
    target_sources(meron-cli PRIVATE ${unit})
  endfunction()
  meron_add_program(meron-cli ${solvers})
  meron_add_driver_unit(others -O1)
  meron_add_driver_unit(readers -O0)

  set_target_properties(meron-cli PROPERTIES
    OUTPUT_NAME meron
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin
    INSTALL_RPATH_USE_LINK_PATH ON)
  target_link_libraries(meron-cli PRIVATE
    CLI11::CLI11 nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
  if(MPI_CXX_FOUND)
    target_link_libraries(meron-cli PRIVATE MPI::MPI_CXX)
    target_compile_definitions(meron-cli PRIVATE MERON_WITH_MPI)
    set(MERON_MPIEXEC ${MPIEXEC_EXECUTABLE} PARENT_SCOPE)
  endif()

  # meron-plot is the script, tied to the Python that has matplotlib.
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS plot/meron_plot.py)
  file(READ plot/meron_plot.py script)
  if(MERON_PYTHON)
    string(REPLACE "#!/usr/bin/env python3" "#!${MERON_PYTHON}" script "${script}")
  endif()
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/bin/meron-plot CONTENT "${script}" FILE_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

  if(MERON_INSTALL)
    install(TARGETS meron-cli OPTIONAL)
    install(PROGRAMS ${PROJECT_BINARY_DIR}/bin/meron-plot TYPE BIN)
  endif()
elseif(MERON_BUILD_DRIVER)
  message(WARNING "The driver meron-cli is left out: it needs CLI11, nlohmann-json and toml++ "
    "(Debian, Ubuntu: libcli11-dev nlohmann-json3-dev libtomlplusplus-dev).")
endif()

if(MERON_BUILD_EXAMPLES)
  # Each example has a target of its own, built on request. Compiling the library takes most of the
  # time, so CTest runs them from one program, in which each has a namespace. The first program
  # belongs to the tests of the package.
  file(GLOB examples CONFIGURE_DEPENDS *.cpp)
  set(merged "#include <string_view>\n")
  set(calls "")
  foreach(source ${examples})
    cmake_path(GET source STEM name)
    meron_add_program(example-${name} ${source})
    set_target_properties(example-${name} PROPERTIES OUTPUT_NAME ${name} EXCLUDE_FROM_ALL ON)
    if(name MATCHES "^(first_program|loops)$")
      continue()
    endif()
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
    file(STRINGS ${source} includes REGEX "^#include")
    list(JOIN includes "\n" includes)
    file(STRINGS ${source} takes_arguments REGEX "^int main\\(int")
    set(arguments "")
    if(takes_arguments)
      set(arguments "argc - 1, argv + 1")
    endif()
    string(APPEND merged "${includes}\nnamespace ${name} {\n#include \"${source}\"\n}\n")
    string(APPEND calls "  if (name == \"${name}\") return ${name}::main(${arguments});\n")
    add_test(NAME examples/${name} COMMAND meron-examples ${name})
  endforeach()
  file(CONFIGURE OUTPUT merged.cpp CONTENT "${merged}int main(int argc, char** argv) {
  const std::string_view name = argc > 1 ? argv[1] : \"\";\n${calls}  return 2;\n}\n")
  meron_add_program(meron-examples ${CMAKE_CURRENT_BINARY_DIR}/merged.cpp)
  target_compile_options(meron-examples PRIVATE
    $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang,AppleClang>>:-O2>)
  add_dependencies(meron-examples example-loops)  # the tests of the plots draw its output

  meron_add_program(meron-benchmark benchmark/main.cpp)
  set_target_properties(meron-benchmark PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin EXCLUDE_FROM_ALL ON)
endif()
