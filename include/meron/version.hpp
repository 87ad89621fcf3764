/// @file
/// The library's version.
#pragma once

#include <string_view>

namespace meron {

/// Major, minor and patch number. CMake reads the package's version from this line.
inline constexpr std::string_view version = "1.2.0";

}  // namespace meron
