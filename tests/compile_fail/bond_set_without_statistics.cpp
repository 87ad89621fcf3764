// expect: meron: a bond set needs `static constexpr bool fermionic
#include "meron/simulator.hpp"

struct Incomplete {
  static std::vector<meron::Bond> bonds() { return {meron::horizontal_bond()}; }
};

int main() { meron::Simulator(meron::hypercubic<1>({4}), Incomplete{}, {.beta = 1}).run(); }
