// expect: add -fno-finite-math-only
// flags: -ffast-math
#include "meron/statistics/estimate.hpp"

int main() {}
