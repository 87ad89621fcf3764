/// @file
/// Another name of description/observer.hpp, for programs that include it.
#pragma once

#include "meron/description/observer.hpp"  // IWYU pragma: export
