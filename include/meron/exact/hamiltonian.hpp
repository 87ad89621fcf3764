/// @file
/// The Hamiltonians of the models, written with fermion and spin operators.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "meron/description/description.hpp"
#include "meron/exact/fock_space.hpp"
#include "meron/exact/standard_hubbard.hpp"
#include "meron/lattice/graph.hpp"

namespace meron {

/// The most sites times spins or flavours that exact diagonalisation takes.
inline constexpr int max_exact_modes = 16;

namespace detail {

/// A real Hamiltonian.
template <class Real>
struct Hamiltonian {
  using Operator = Eigen::SparseMatrix<Real>;

  Graph graph;
  FockSpace<Real> space;
  std::vector<Operator> links{};  ///< One term per link of the graph, times its coupling.
  /// The diagonal energy, then the bonds of each site that has any. A time step has them in this
  /// order before the links, and in the opposite order after.
  std::vector<Operator> on_site{};
  bool treats_layers_alike = true;  ///< Whether it does not change when the layers are permuted.
  /// If not empty, these replace the exponentials of the links' and the sites' bonds in a time
  /// step.
  std::vector<Operator> link_steps{};
  std::vector<Operator> on_site_steps{};

  /// Sets the terms of the links to J `term(link)`.
  template <class Term>
  void set_links(Term term) {
    for (const Link& link : graph.links()) links.emplace_back(link.coupling * term(link));
  }

  [[nodiscard]] Operator sum(const std::vector<Operator>& terms) const {
    Operator total = space.zero();
    for (const Operator& term : terms) total += term;
    return total;
  }
  [[nodiscard]] Operator total() const { return sum(links) + sum(on_site); }

  /// Q = ±(n_b - n_a)/2 if the link crosses the boundary of the axis, else 0. The twisted term
  /// e^{λQ} h e^{-λQ} weighs each particle that hops across by e^{±λ}, so ⟨W²⟩ = Z''(λ = 0)/Z.
  [[nodiscard]] Operator twist(std::size_t link, int axis) const {
    const Link& ends = graph.links()[link];
    const Real crossing = ends.crossing.at(static_cast<std::size_t>(axis));
    if (crossing == 0) return space.zero();
    return (crossing / 2) * (space.number(ends.b) - space.number(ends.a));
  }
};

/// H = 0, after a check of the size that precedes every allocation.
template <class Real>
Hamiltonian<Real> empty_hamiltonian(const Graph& graph, int layers, bool fermionic) {
  if (const Site most = static_cast<Site>(max_exact_modes / layers); graph.sites() > most) {
    refuse("a size of ", graph.sites(), " sites is too large for method = exact, which takes at ",
           "most ", most, " sites for this model; use a smaller lattice or another method");
  }
  return {.graph = graph, .space = FockSpace<Real>(graph.sites(), layers, fermionic)};
}

template <class Real>
Hamiltonian<Real> hamiltonian_of(const StandardHubbard& model, const Graph& graph) {
  require_finite("U", model.U);
  require_finite("t", model.t);
  require_finite("mu", model.mu);
  Hamiltonian<Real> h = empty_hamiltonian<Real>(graph, 2, true);
  h.set_links([&](const Link& link) -> Eigen::SparseMatrix<Real> {
    return -model.t * link.sign * (h.space.hop(link.a, link.b, 0) + h.space.hop(link.a, link.b, 1));
  });
  h.on_site = {h.space.zero()};
  for (Site site = 0; site < graph.sites(); ++site) {
    const Eigen::SparseMatrix<Real> nu_nu = h.space.nu(site, 0) * h.space.nu(site, 1);
    h.on_site[0] += (model.U * nu_nu) - (model.mu * h.space.number(site));
  }
  return h;
}

/// Π_f O_f of a bond on one site or two, with the elements `element(legs)`.
template <class Real, class Element>
Eigen::SparseMatrix<Real> bond_operator(const FockSpace<Real>& space, std::span<const Site> sites,
                                        Element element) {
  Eigen::SparseMatrix<Real> product = space.constant(1);
  for (int layer = 0; layer < space.layers(); ++layer) {
    Eigen::SparseMatrix<Real> sum = space.zero();
    for (unsigned bits = 0; bits < 16; ++bits) {
      const Legs legs = Legs::from_bits(bits);
      if (const Real value = element(legs); value != 0) {
        sum += value * space.transition(sites, layer, legs.lower, legs.upper);
      }
    }
    product = product * sum;
  }
  return product;
}

/// constant - Σ w_k Π_f O_k,f over the bonds that act at a spot.
template <class Real>
Eigen::SparseMatrix<Real> bond_terms(const FockSpace<Real>& space, const BondKinds& kinds,
                                     Spot spot, std::span<const Site> sites, int eta = 1) {
  Eigen::SparseMatrix<Real> sum = space.constant(constant_at(kinds, spot));
  for (const unsigned kind : kinds.occurring_at(spot)) {
    const Bond& bond = kinds.bond(kind);
    sum -= bond.weight *
           bond_operator(space, sites, [&](Legs legs) { return bond.element(legs, eta); });
  }
  return sum.pruned();
}

template <class Real>
Hamiltonian<Real> hamiltonian_of(const Description& model, const Graph& graph) {
  Hamiltonian<Real> h = empty_hamiltonian<Real>(graph, model.layers(), model.set.fermionic);
  const BondKinds kinds(model.set);
  const SiteEnergies& energies = *model.energies;
  h.treats_layers_alike = energies.treats_layers_alike();
  h.set_links([&](const Link& link) {
    return bond_terms(h.space, kinds, {Place::plaquette, link.type}, std::array{link.a, link.b},
                      link.sign);
  });
  h.on_site = {h.space.zero()};
  for (Site site = 0; site < graph.sites(); ++site) {
    const std::size_t row = energies.row_of(site);
    h.on_site[0] += h.space.diagonal(
        site, [&](unsigned state) { return energies.reference(row) + energies.at(row, state); });
    const Spot spot = site_place(graph.side(site));
    const Eigen::SparseMatrix<Real> term = bond_terms(h.space, kinds, spot, std::array{site});
    (kinds.occurring_at(spot).empty() ? h.on_site[0] : h.on_site.emplace_back(h.space.zero())) +=
        term;
  }
  return h;
}

template <class Real, SimulatedModel Model>
Hamiltonian<Real> hamiltonian_of(const Model& model, const Graph& graph) {
  return hamiltonian_of<Real>(description_of(model, graph), graph);
}

}  // namespace detail
}  // namespace meron
