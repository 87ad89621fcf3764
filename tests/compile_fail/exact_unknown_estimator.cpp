// expect: exact() knows only the library's own estimators
#include "meron/exact.hpp"
#include "meron/lattice/hypercubic.hpp"

// It must not pass for its base, whose observables it may have changed.
struct Filling : meron::Density {};

int main() { meron::exact(meron::hypercubic<1>({2}), meron::Hubbard{}, {.beta = 1}, Filling{}); }
