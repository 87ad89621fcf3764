/// @file
/// The ensemble that the average sign refers to.
#pragma once

#include <array>
#include <cmath>
#include <cstdlib>
#include <span>
#include <vector>

#include "meron/description/settings.hpp"
#include "meron/exact/hamiltonian.hpp"
#include "meron/worldlines/bond_weights.hpp"

namespace meron::detail {

/// A time step is c_0 + Σ c_k O_k, and the sampler drops the signs of the O_k in that sum. That is
/// not the exponential of the bonds without their signs, in which fewer products cancel.
/// @throws InputError if the bonds do not close under products.
template <class Real>
void set_absolute_steps(Hamiltonian<Real>& h, const BondKinds& kinds, const Graph& graph,
                        const TimeAxis& time) {
  const auto step = [&](Spot spot, std::span<const Site> sites, double length, std::size_t eta) {
    const KindWeights weights(kinds, spot, length, eta);
    Eigen::SparseMatrix<Real> sum = h.space.constant(1);
    for (const KindWeights::Entry& entry : weights.entries()) {
      sum += entry.weight * bond_operator(h.space, sites, [&](Legs legs) {
               return std::abs(kinds.bond(entry.kind).element(legs));
             });
    }
    sum *= weights.empty_weight() * std::exp(-length * constant_at(kinds, spot));
    return sum;
  };
  std::vector<Eigen::SparseMatrix<Real>> links;
  for (const Link& link : graph.links()) {
    links.push_back(step({Place::plaquette, link.type}, std::array{link.a, link.b},
                         time.epsilon() * link.coupling, eta_index(link)));
  }
  std::vector<Eigen::SparseMatrix<Real>> sites;
  for (Site site = 0; site < graph.sites(); ++site) {
    const Spot spot = site_place(graph.side(site));
    if (kinds.occurring_at(spot).empty()) continue;
    sites.push_back(step(spot, std::array{site}, time.beta() / site_places(time), 0));
  }
  h.link_steps = std::move(links);
  h.on_site_steps = std::move(sites);
}

/// For one layer: the Hamiltonian whose configurations weigh the absolute value of the model's.
template <class Real>
Hamiltonian<Real> hamiltonian_without_signs(const Description& model, const Graph& graph,
                                            const Settings& settings) {
  std::vector<Bond> bonds = model.set.bonds();
  for (Bond& bond : bonds) bond.sign = {};
  Description absolute = model;
  absolute.set = BondList(false, bonds, model.set.link_energy(), model.set.site_energy());
  GraphDescription plain = graph.description();
  for (Link& link : plain.links) link.sign = 1;
  Hamiltonian<Real> h = hamiltonian_of<Real>(absolute, Graph(plain));
  if (settings.time_steps == 0) return h;
  try {
    set_absolute_steps(h, BondKinds(model.set), graph,
                       TimeAxis(settings.beta, settings.time_steps, graph.trotter_layers()));
  } catch (const InputError&) {
    return h;  // no sampler takes such bonds, so only the Hamiltonian defines a sign
  }
  return h;
}

}  // namespace meron::detail
