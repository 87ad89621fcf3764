// Each recipe of cookbook.hpp on a small lattice: how it is sampled, and whether that is exact.
#include "cookbook.hpp"

#include <iostream>
#include <meron/exact.hpp>
#include <meron/meron.hpp>

template <meron::SimulatedModel Model>
static bool check(const char* name, const meron::Lattice<>& lattice, const Model& model,
                  const meron::Settings& settings) {
  std::cout << '\n' << name << '\n' << meron::sampling_plan(lattice, model, settings);
  const meron::Result result = meron::Simulator(lattice, model, settings).run({.sweeps = 20'000});
  const meron::Comparison comparison = compare(result, meron::exact(lattice, model, settings));
  std::cout << result << comparison;
  return static_cast<bool>(comparison);
}

int main() {
  using namespace cookbook;
  using enum meron::Boundary;
  const auto ring = meron::hypercubic({4});
  const auto short_ring = meron::hypercubic({2});
  const auto ladder = meron::hypercubic({4, 2}, {.boundary = {periodic, open}});
  const auto flux = meron::hypercubic({4, 2}, {.boundary = {periodic, open}, .pi_flux = true});

  bool agrees = check("the paper's model", ring, PaperModel{.U = -1, .mu = 1}, {.beta = 1.5});
  agrees &= check("staggered fermions", flux, StaggeredFermions{.mass = 0.2}, {.beta = 2});
  agrees &= check("four flavours", short_ring, FourFlavours{.U = -1, .mu = 2.5}, {.beta = 0.3});
  agrees &= check("XXZ in a field", ladder, XxzInField{.delta = 2, .field = 2.5}, {.beta = 3});
  agrees &= check("transverse-field Ising", ladder, TransverseIsing{.gamma = 2}, {.beta = 1});
  agrees &= check("XY with pair creation", ladder, AnisotropicXy{.jy = 0.4}, {.beta = 3});
  agrees &= check("bonds by type of link", ladder, MixedLadder{}, {.beta = 3});
  return agrees ? 0 : 1;
}
