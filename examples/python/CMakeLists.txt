# The Python module. pip configures this with MERON_BUILD_PYTHON, builds the targets meron-python and
# meron-cli and installs the component python; see meron_backend.py.
find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "meron needs Python 3.10 or later with its header Python.h. On Debian and "
    "Ubuntu install the package python3-dev. A Python from conda or Homebrew has it.")
endif()
execute_process(
  COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/meron_tools.py
          ${pybind11_ROOT} ${CMAKE_PREFIX_PATH} ${CMAKE_INCLUDE_PATH} ${CMAKE_SYSTEM_PREFIX_PATH}
  RESULT_VARIABLE failed ERROR_VARIABLE reason
  OUTPUT_VARIABLE pybind11_headers OUTPUT_STRIP_TRAILING_WHITESPACE)
if(failed)
  message(FATAL_ERROR "${reason}")
endif()

# Nothing in the binding takes time but to compile.
file(GLOB sources CONFIGURE_DEPENDS binding/*.cpp)
add_library(meron-python-binding OBJECT ${sources})
target_include_directories(meron-python-binding PRIVATE ../driver)
target_include_directories(meron-python-binding SYSTEM PRIVATE ${pybind11_headers})
target_link_libraries(meron-python-binding PRIVATE meron::compiled Python::Module)
set_target_properties(meron-python-binding PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden UNITY_BUILD ON)
meron_add_warnings(meron-python-binding)
meron_lower_optimisation(meron-python-binding -O0)

Python_add_library(meron-python MODULE WITH_SOABI)
target_link_libraries(meron-python PRIVATE meron-python-binding meron-driver)
set_target_properties(meron-python PROPERTIES OUTPUT_NAME _core INSTALL_RPATH_USE_LINK_PATH ON)
# With one exported symbol the calls within the module are direct, as they are in a program.
if(APPLE)
  target_link_options(meron-python PRIVATE LINKER:-exported_symbol,_PyInit__core)
else()
  file(CONFIGURE OUTPUT exports.map CONTENT "{ global: PyInit__core; local: *; };\n")
  target_link_options(meron-python PRIVATE
    LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map)
endif()

set(component COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS meron-python LIBRARY DESTINATION meron ${component})
install(DIRECTORY src/meron ../plot/meron_figures DESTINATION . ${component}
  PATTERN __pycache__ EXCLUDE)
