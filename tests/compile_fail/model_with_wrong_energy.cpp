// expect: meron: a model's on-site energy must be
#include "meron/description/description.hpp"
#include "meron/lattice/hypercubic.hpp"

struct WithoutState {
  static constexpr bool fermionic = true;
  static std::vector<meron::Bond> bonds() { return {meron::horizontal_bond()}; }
  static double on_site_energy(int particles) { return particles; }
};

int main() { meron::detail::description_of(WithoutState{}, meron::hypercubic({2})); }
