# Finds the libraries that meron uses, as CMake packages or as bare headers. An installed
# meronConfig.cmake includes this file too. Nothing here downloads.

# Sets `title`, the imported `target`, a `header`, the `least` version, the files that may define
# the version, a pattern of its first two macros, and the `debian` package.
macro(meron_describe name)
  set(title ${name})
  set(target ${name}::${name})
  if("${name}" STREQUAL "Eigen3")
    set(title Eigen)
    set(target Eigen3::Eigen)
    set(header Eigen/Core)
    set(least 3.4)  # Eigen 5 counts as 3.5 here
    set(version_files Eigen/Version Eigen/src/Core/util/Macros.h)
    set(version_macros "EIGEN_(WORLD|MAJOR)_VERSION")
    set(debian libeigen3-dev)
  elseif("${name}" STREQUAL "CLI11")
    set(header CLI/App.hpp)
    set(least 2.0)
    set(version_files CLI/Version.hpp)
    set(version_macros "CLI11_VERSION_(MAJOR|MINOR)")
    set(debian libcli11-dev)
  elseif("${name}" STREQUAL "nlohmann_json")
    set(title nlohmann-json)
    set(header nlohmann/json.hpp)
    set(least 3.9)
    set(version_files nlohmann/json.hpp nlohmann/detail/abi_macros.hpp)
    set(version_macros "NLOHMANN_JSON_VERSION_(MAJOR|MINOR)")
    set(debian nlohmann-json3-dev)
  elseif("${name}" STREQUAL "tomlplusplus")
    set(title toml++)
    set(header toml++/toml.h)
    set(least 3.0)
    set(version_files toml++/impl/version.hpp toml++/impl/version.h toml++/toml.h)
    set(version_macros "TOML_LIB_(MAJOR|MINOR)")
    set(debian libtomlplusplus-dev)
  endif()
endmacro()

# Within meron_find_headers: leaves it with success if `folder` has headers that are new enough.
macro(meron_take_if_fit folder)
  if(EXISTS "${folder}/${header}")
    set(numbers "")
    foreach(file ${version_files})
      if(NOT numbers AND EXISTS "${folder}/${file}")
        file(STRINGS "${folder}/${file}" lines REGEX "^#define ${version_macros} ")
        string(REGEX MATCHALL " [0-9]+" numbers "${lines}")
      endif()
    endforeach()
    string(REPLACE "; " "." found "${numbers}")
    string(STRIP "${found}" found)
    if(found VERSION_GREATER_EQUAL least)
      if(NOT TARGET ${target})
        add_library(${target} INTERFACE IMPORTED)
      endif()
      if(NOT "${folder}" IN_LIST packaged)
        set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${folder}")
        set(meron_${name}_headers "${folder}" PARENT_SCOPE)
      endif()
      set(meron_lack "" PARENT_SCOPE)
      return()
    endif()
    set(rejected ", but ${folder} has ${found}")
  endif()
endmacro()

# Defines the imported target of the library `name` from the first that is new enough of: its CMake
# package, bare headers, and the folders that follow `name`. Sets `meron_lack` to what is wrong, or
# to nothing, and `meron_<name>_headers` to the folder unless that is the package's.
function(meron_find_headers name)
  meron_describe(${name})
  set(rejected "")
  set(packaged "")
  if(TARGET ${target})
    get_target_property(imported ${target} IMPORTED)
    if(NOT imported)  # a parent project builds its own
      set(meron_lack "" PARENT_SCOPE)
      return()
    endif()
  endif()
  if(NOT CMAKE_DISABLE_FIND_PACKAGE_${name})
    set(CMAKE_REQUIRE_FIND_PACKAGE_${name} OFF)  # the caller decides, after all that it can try
    if(NOT TARGET ${target})
      find_package(${name} QUIET CONFIG)  # with a version it would reject Eigen 5
      meron_describe(${name})  # a package may set any variable
    endif()
    if(TARGET ${target})
      get_target_property(packaged ${target} INTERFACE_INCLUDE_DIRECTORIES)
    endif()
    foreach(folder IN LISTS packaged)
      meron_take_if_fit("${folder}")
    endforeach()

    string(TOUPPER ${name} upper)
    unset(meron_bare)
    find_path(meron_bare ${header} NO_CACHE PATH_SUFFIXES eigen3 include include/eigen3
      HINTS ${${upper}_INCLUDE_DIR} ${${name}_ROOT} ENV ${upper}_INCLUDE_DIR ENV ${name}_ROOT
            ENV CPATH ENV CPLUS_INCLUDE_PATH ENV CONDA_PREFIX)
    string(REGEX REPLACE "/$" "" meron_bare "${meron_bare}")
    meron_take_if_fit("${meron_bare}")
  endif()
  foreach(folder IN LISTS ARGN)
    meron_take_if_fit("${folder}")
  endforeach()
  string(CONCAT lack "meron needs ${title} ${least} or later${rejected}. "
    "On Debian and Ubuntu install the package ${debian}. Elsewhere name the folder that holds "
    "${header} with -D${name}_ROOT=FOLDER.")
  set(meron_lack "${lack}" PARENT_SCOPE)
endfunction()
