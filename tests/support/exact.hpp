// The exact solver, which support/exact.cpp compiles once for all tests.
#pragma once

#include "meron/exact.hpp"

extern template class meron::ExactSolver<>;
