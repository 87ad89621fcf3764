/// @file
/// Hamiltonians of one layer as sums of terms, which the library turns into bonds.
#pragma once

#include "meron/meron.hpp"
#include "meron/terms/magnets.hpp"
#include "meron/terms/term_model.hpp"
