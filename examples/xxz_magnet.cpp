// A bond set of one's own: the XXZ magnet, against exact diagonalisation.
#include <iostream>
#include <meron/bond_matrices.hpp>
#include <meron/exact.hpp>
#include <meron/meron.hpp>
#include <vector>

// H = Σ_links (-SˣSˣ - SʸSʸ + Δ SᶻSᶻ) for -1 ≤ Δ ≤ 1. An occupied site has spin up.
struct Xxz {
  double delta = 0;

  static constexpr bool fermionic = false;

  [[nodiscard]] std::vector<meron::Bond> bonds() const {
    using enum meron::Leg;
    return {{.name = "horizontal",
             .ties = {opposite(lower_a, lower_b), opposite(upper_a, upper_b)},
             .weight = (1 + delta) / 4},
            {.name = "crossed",
             .ties = {alike(lower_a, upper_b), alike(lower_b, upper_a)},
             .weight = (1 - delta) / 4}};
  }
  static double link_energy() { return 0.25; }
};

int main() {
  const Xxz model{.delta = 0.5};
  std::cout << "Hamiltonian of a link\n" << meron::link_hamiltonian(model) << "\n\n";
  std::cout << "transfer matrix for epsilon = 0.1\n"
            << meron::transfer_matrix(model, 0.1) << "\n\n";

  const auto lattice = meron::hypercubic<2>({4, 2});
  const meron::Settings settings{.beta = 2};
  const meron::Result result = meron::Simulator(lattice, model, settings).run({.sweeps = 50'000});
  const meron::Comparison comparison = compare(result, meron::exact(lattice, model, settings));
  std::cout << result << comparison;
  return comparison ? 0 : 1;
}
