// The paper's variant beside the standard Hubbard model, solved exactly on a 3x2 cluster.
#include <iostream>
#include <meron/exact.hpp>
#include <meron/meron.hpp>

int main() {
  const auto lattice = meron::hypercubic<2>({3, 2}, {.boundary = {meron::Boundary::open}});
  const meron::Result variant =
      meron::exact(lattice, meron::Hubbard{.U = -4, .mu = 1}, {.beta = 2});
  const meron::Result standard = meron::exact(lattice, meron::StandardHubbard{.U = -4, .mu = 1},
                                              {.beta = 2}, meron::SpecificHeat{});
  std::cout << "The paper's variant\n" << variant << "\nThe standard model\n" << standard;

  // Only the variant can be simulated.
  meron::Simulator simulator(lattice, meron::Hubbard{.U = -4, .mu = 1}, {.beta = 2});
  const meron::Comparison comparison = compare(simulator.run(), variant);
  std::cout << "\nThe variant, simulated: " << comparison;
  return comparison ? 0 : 1;
}
