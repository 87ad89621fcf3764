if(MERON_BUILD_DRIVER)
  add_subdirectory(driver)
endif()

if(TARGET meron-cli)
  # meron-plot is the script, tied to the Python that has matplotlib.
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS plot/meron_plot.py)
  file(READ plot/meron_plot.py script)
  if(MERON_PYTHON)
    string(REPLACE "#!/usr/bin/env python3" "#!${MERON_PYTHON}" script "${script}")
  endif()
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/bin/meron-plot CONTENT "${script}" FILE_PERMISSIONS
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
    add_test(NAME examples/${name} COMMAND example-${name})
  endforeach()

  meron_add_program(meron-benchmark benchmark/main.cpp)
  set_target_properties(meron-benchmark PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin EXCLUDE_FROM_ALL ON)
endif()
