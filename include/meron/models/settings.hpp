/// @file
/// Another name of description/settings.hpp, for programs that include it.
#pragma once

#include "meron/description/settings.hpp"  // IWYU pragma: export
