// Each recipe of docs/cookbook.md on a small lattice: how it is sampled, and whether that is exact.
#include "cookbook.hpp"

#include <iostream>
#include <meron/exact.hpp>
#include <meron/terms.hpp>

using namespace meron::terms;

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
  const auto ising = meron::spins(-link(Z, Z) - 2 * site(X));
  const auto xyz = meron::spins(link(Sx, Sx) + 0.4 * link(Sy, Sy) + 0.7 * link(Sz, Sz));

  const meron::Terms hopping = -plus_hc(link(c_dagger, c));
  const auto hard_core = meron::bosons(hopping + 3 * link(n, n) - 2.5 * site(n));

  const meron::Terms mass = site(nu).on_sublattice(0) - site(nu).on_sublattice(1);
  const auto staggered = meron::fermions(hopping + 2 * link(nu, nu) - 0.2 * mass);

  const meron::Terms exchange = link(Sx, Sx) + link(Sy, Sy) + link(Sz, Sz);
  const auto mixed_ladder = meron::spins(exchange.of_type(0) - 0.6 * exchange.of_type(1));

  using enum meron::Boundary;
  const auto ladder = meron::hypercubic({4, 2}, {.boundary = {periodic, open}});
  const auto flux = meron::hypercubic({4, 2}, {.boundary = {periodic, open}, .pi_flux = true});
  bool agrees = check("transverse-field Ising", ladder, ising, {.beta = 1});
  agrees &= check("XYZ", ladder, xyz, {.beta = 3});
  agrees &= check("hard-core bosons", ladder, hard_core, {.beta = 1.5});
  agrees &= check("staggered fermions", flux, staggered, {.beta = 2});
  agrees &= check("terms by type of link", ladder, mixed_ladder, {.beta = 3});

  using namespace cookbook;
  const auto ring = meron::hypercubic({4});
  const auto short_ring = meron::hypercubic({2});
  agrees &= check("the paper's model", ring, PaperModel{.U = -1, .mu = 1}, {.beta = 1.5});
  agrees &= check("four flavours", short_ring, FourFlavours{.U = -1, .mu = 2.5}, {.beta = 0.3});
  agrees &= check("the SU(4) chain", ring, Su4Chain{}, {.beta = 0.5});
  return agrees ? 0 : 1;
}
