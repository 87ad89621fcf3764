// Spinless fermions with a weak repulsion have bonds of positive weight, but merons do not cancel
// their signs. The check shows why, and plain reweighting still works on a small lattice.
#include <Eigen/Core>
#include <iostream>
#include <meron/bond_matrices.hpp>
#include <meron/meron.hpp>

int main() {
  // -(c†_a c_b + c†_b c_a) + V ν_a ν_b in the basis n_a + 2 n_b.
  const double V = 1;
  Eigen::Matrix4d hamiltonian = Eigen::Vector4d(V, -V, -V, V).asDiagonal() * 0.25;
  hamiltonian(1, 2) = hamiltonian(2, 1) = -1;

  const meron::FoundWeights found = meron::find_weights(hamiltonian, /*fermionic=*/true);
  if (!found.set) {
    std::cout << found.reason << '\n';
    return 1;
  }
  const meron::BondList& set = *found.set;
  for (const meron::Bond& bond : set.bonds()) std::cout << bond.name << ' ' << bond.weight << '\n';

  const auto lattice = meron::hypercubic<1>({4});
  const meron::MeronCheck check = meron::check_meron_conditions(set, lattice);
  std::cout << '\n' << check << '\n';

  const meron::Settings settings{.beta = 1, .method = meron::Method::reweight};
  std::cout << meron::Simulator(lattice, set, settings).run({.sweeps = 100'000});
  return check ? 1 : 0;
}
