#include <iostream>
#include <meron/meron.hpp>

int main() {
  auto lattice = meron::hypercubic<2>({8, 8});
  meron::Simulator simulator(lattice, meron::Hubbard{.U = 0, .mu = 1}, {.beta = 1.9, .seed = 1});
  std::cout << simulator.run({.sweeps = 10'000});
}
