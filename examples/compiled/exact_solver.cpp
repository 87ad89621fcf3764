// The exact solver, compiled once for all programs that link meron::compiled.
#include "meron/exact/solver.hpp"

template class meron::ExactSolver<>;
