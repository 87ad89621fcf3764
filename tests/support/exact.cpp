#include "support/exact.hpp"

template class meron::ExactSolver<>;
