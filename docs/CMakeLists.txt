# The target meron-docs writes the manual and the API reference to <build>/docs/html.
find_program(MERON_DOXYGEN doxygen)
find_path(MERON_MATHJAX MathJax.js PATHS /usr/share/javascript/mathjax DOC "MathJax 2")
if(NOT (MERON_DOXYGEN AND MERON_MATHJAX AND MERON_PYTHON))
  message(STATUS "The target meron-docs is left out: it needs Doxygen, MathJax 2 and Python")
  return()
endif()

# A copy of the parts of MathJax that SVG output needs lets the pages work offline and be moved.
set(mathjax ${CMAKE_CURRENT_BINARY_DIR}/html/mathjax)
set(copy_mathjax COMMAND ${CMAKE_COMMAND} -E copy ${MERON_MATHJAX}/MathJax.js ${mathjax}/MathJax.js)
foreach(part extensions jax/element jax/input/TeX jax/output/SVG)
  list(APPEND copy_mathjax
    COMMAND ${CMAKE_COMMAND} -E copy_directory ${MERON_MATHJAX}/${part} ${mathjax}/${part})
endforeach()

add_custom_target(meron-docs
  COMMAND ${CMAKE_COMMAND} -E env MERON_VERSION=${PROJECT_VERSION} MERON_PYTHON=${MERON_PYTHON}
          MERON_DOCS=${CMAKE_CURRENT_BINARY_DIR} ${MERON_DOXYGEN} docs/Doxyfile
  ${copy_mathjax}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMENT "Writing ${CMAKE_CURRENT_BINARY_DIR}/html/index.html"
  VERBATIM)
