# Passes if SOURCE does not compile and the messages hold the text of its line "// expect: <text>".
# A line "// flags: <flag>" adds to the compiler's flags.
file(STRINGS ${SOURCE} expected LIMIT_COUNT 1 ENCODING UTF-8)
string(REPLACE "\\;" ";" expected "${expected}")
if(NOT expected MATCHES "^// expect: (.+)$")
  message(FATAL_ERROR "${SOURCE} must start with \"// expect: <text>\"")
endif()
set(expected "${CMAKE_MATCH_1}")

file(STRINGS ${SOURCE} flags REGEX "^// flags: ")
list(TRANSFORM flags REPLACE "^// flags: " "")

list(TRANSFORM INCLUDES PREPEND -I)
list(TRANSFORM DEFINITIONS PREPEND -D)
set(ENV{LC_ALL} C)
execute_process(COMMAND ${COMPILER} -std=c++20 -fsyntax-only ${flags} ${DEFINITIONS} ${INCLUDES}
  ${SOURCE}
  RESULT_VARIABLE failed ERROR_VARIABLE messages)
string(FIND "${messages}" "${expected}" position)
if(NOT failed)
  message(FATAL_ERROR "${SOURCE} compiles, but should not")
elseif(position EQUAL -1)
  message(FATAL_ERROR "The messages lack \"${expected}\":\n${messages}")
endif()
