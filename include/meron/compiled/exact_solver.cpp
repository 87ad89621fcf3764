// Part of the library meron::compiled: exact diagonalisation.
#ifndef MERON_COMPILED
#define MERON_COMPILED
#endif

#include "meron/exact/solver.hpp"

template class meron::ExactSolver<>;
