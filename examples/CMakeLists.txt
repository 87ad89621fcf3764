if(MERON_BUILD_DRIVER OR MERON_BUILD_PYTHON)
  add_subdirectory(driver)
endif()

if(MERON_BUILD_PYTHON)
  add_subdirectory(python)
endif()

if(TARGET meron-cli)
  # meron-plot is one file: a line that names the Python with matplotlib, then a zip of the package.
  set(staged ${CMAKE_CURRENT_BINARY_DIR}/plot)
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/plot
    plot/meron_figures/*.py)
  foreach(module ${modules})
    configure_file(plot/${module} ${staged}/${module} COPYONLY)
  endforeach()
  configure_file(plot/meron_plot.py ${staged}/__main__.py COPYONLY)
  if(MERON_PYTHON)
    file(WRITE ${staged}/first-line "#!${MERON_PYTHON}\n")
  else()
    file(WRITE ${staged}/first-line "#!/usr/bin/env python3\n")
  endif()
  execute_process(COMMAND ${CMAKE_COMMAND} -E tar cf modules.zip --format=zip __main__.py ${modules}
    WORKING_DIRECTORY ${staged} COMMAND_ERROR_IS_FATAL ANY)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  execute_process(COMMAND ${CMAKE_COMMAND} -E cat first-line modules.zip
    OUTPUT_FILE ${PROJECT_BINARY_DIR}/bin/meron-plot
    WORKING_DIRECTORY ${staged} COMMAND_ERROR_IS_FATAL ANY)
  file(CHMOD ${PROJECT_BINARY_DIR}/bin/meron-plot PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
  if(MERON_INSTALL)
    install(PROGRAMS ${PROJECT_BINARY_DIR}/bin/meron-plot TYPE BIN)
  endif()
endif()

if(MERON_BUILD_EXAMPLES)
  # The heavy work is in meron::compiled, so the examples need little optimisation. All share the
  # first one's precompiled header.
  file(GLOB examples CONFIGURE_DEPENDS *.cpp)
  foreach(source ${examples})
    cmake_path(GET source STEM name)
    meron_add_program(example-${name} ${source})
    meron_lower_optimisation(example-${name} -Og)
    set_target_properties(example-${name} PROPERTIES OUTPUT_NAME ${name})
    if(NOT first_example)
      set(first_example example-${name})
      target_precompile_headers(example-${name} PRIVATE <iostream> <meron/meron.hpp>)
    else()
      target_precompile_headers(example-${name} REUSE_FROM ${first_example})
    endif()
    if(NOT name MATCHES "^(correlations|custom_lattice|disorder|first_program|scan|sign_problem)$")
      add_test(NAME examples/${name} COMMAND example-${name})  # tests/driver checks the others
    endif()
  endforeach()

  meron_add_program(meron-benchmark benchmark/main.cpp)
  set_target_properties(meron-benchmark PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin EXCLUDE_FROM_ALL ON)
endif()
