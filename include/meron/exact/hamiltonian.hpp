/// @file
/// The Hamiltonians of the models, written with fermion and spin operators.
#pragma once

#include <cstddef>
#include <vector>

#include "meron/bonds/bond_set.hpp"
#include "meron/exact/fock_space.hpp"
#include "meron/exact/standard_hubbard.hpp"
#include "meron/lattice/graph.hpp"
#include "meron/models/flavours.hpp"
#include "meron/models/heisenberg.hpp"
#include "meron/models/hubbard.hpp"
#include "meron/models/spinless.hpp"

namespace meron {

/// The most sites times spins or flavours that exact diagonalisation takes.
inline constexpr int max_exact_modes = 16;

namespace detail {

/// A real Hamiltonian that does not change when its layers are permuted.
template <class Real>
struct Hamiltonian {
  using Operator = Eigen::SparseMatrix<Real>;

  Graph graph;
  FockSpace<Real> space;
  std::vector<Operator> links{};    ///< One term per link of the graph, times its coupling.
  std::vector<Operator> on_site{};  ///< Terms that commute with each other.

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

/// Π_f B_f, with B = η (c†_a c_b + c†_b c_a) - 2 ν_a ν_b + ½.
template <class Real>
Eigen::SparseMatrix<Real> bond_product(const FockSpace<Real>& space, const Link& link) {
  Eigen::SparseMatrix<Real> product = space.constant(1);
  for (int layer = 0; layer < space.layers(); ++layer) {
    const Eigen::SparseMatrix<Real> nu_nu = space.nu(link.a, layer) * space.nu(link.b, layer);
    const Eigen::SparseMatrix<Real> bond =
        ((Real(link.sign) * space.hop(link.a, link.b, layer)) - (2 * nu_nu) + space.constant(0.5))
            .pruned();
    product = product * bond;
  }
  return product;
}

/// V ν_a ν_b - t (c†_a c_b + c†_b c_a).
template <class Real>
Eigen::SparseMatrix<Real> spinless_link(const FockSpace<Real>& space, const Link& link, double V,
                                        double t) {
  const Eigen::SparseMatrix<Real> nu_nu = space.nu(link.a) * space.nu(link.b);
  return (V * nu_nu) - (t * space.hop(link.a, link.b));
}

/// Σ_i (U ν↑ν↓ - μ_i n_i).
template <class Real>
Eigen::SparseMatrix<Real> on_site_terms(const FockSpace<Real>& space, double U,
                                        const std::vector<double>& mu) {
  Eigen::SparseMatrix<Real> sum = space.zero();
  for (Site site = 0; site < space.sites(); ++site) {
    sum -= mu[site] * space.number(site);
    if (U == 0) continue;
    const Eigen::SparseMatrix<Real> nu_nu = space.nu(site, 0) * space.nu(site, 1);
    sum += U * nu_nu;
  }
  return sum;
}

// `loop_model` below only checks the input, so that all methods refuse it in the same words.

template <class Real>
Hamiltonian<Real> hamiltonian_of(const Hubbard& model, const Graph& graph) {
  const std::vector<double> mu = loop_model(model, graph).mu;
  Hamiltonian<Real> h = empty_hamiltonian<Real>(graph, 2, true);
  h.set_links([&](const Link& link) -> Eigen::SparseMatrix<Real> {
    return h.space.constant(0.25) - bond_product(h.space, link);
  });
  h.on_site = {on_site_terms(h.space, model.U, mu)};
  return h;
}

template <class Real>
Hamiltonian<Real> hamiltonian_of(const StandardHubbard& model, const Graph& graph) {
  require_finite("U", model.U);
  require_finite("t", model.t);
  const std::vector<double> mu = chemical_potentials(model.mu, {}, graph);
  Hamiltonian<Real> h = empty_hamiltonian<Real>(graph, 2, true);
  h.set_links([&](const Link& link) -> Eigen::SparseMatrix<Real> {
    return -model.t * link.sign * (h.space.hop(link.a, link.b, 0) + h.space.hop(link.a, link.b, 1));
  });
  h.on_site = {on_site_terms(h.space, model.U, mu)};
  return h;
}

/// A sign problem is no obstacle here, so an odd number of flavours may have a chemical potential.
template <class Real>
Hamiltonian<Real> hamiltonian_of(const Flavours& model, const Graph& graph) {
  loop_model(Flavours{.flavours = model.flavours}, graph);
  const std::vector<double> mu = chemical_potentials(model.mu, model.site_mu, graph);
  Hamiltonian<Real> h = empty_hamiltonian<Real>(graph, model.flavours, true);
  h.set_links(
      [&](const Link& link) -> Eigen::SparseMatrix<Real> { return -bond_product(h.space, link); });
  h.on_site = {on_site_terms(h.space, 0, mu)};
  return h;
}

template <class Real>
Hamiltonian<Real> hamiltonian_of(const Spinless& model, const Graph& graph) {
  check(model);
  Hamiltonian<Real> h = empty_hamiltonian<Real>(graph, 1, true);
  h.set_links([&](const Link& link) { return spinless_link(h.space, link, model.V, link.sign); });
  return h;
}

/// The spins of the odd sites are turned by π round the field, which makes S·S =
/// S³S³ - (S⁺S⁻ + S⁻S⁺)/2 and the staggered transverse spin uniform.
template <class Real>
Hamiltonian<Real> hamiltonian_of(const Heisenberg& model, const Graph& graph) {
  loop_model(model, graph);
  Hamiltonian<Real> h = empty_hamiltonian<Real>(graph, 1, false);
  h.set_links([&](const Link& link) { return spinless_link(h.space, link, 1, 0.5); });
  h.on_site = {h.space.zero()};
  for (Site site = 0; site < graph.sites(); ++site) h.on_site[0] -= model.field * h.space.nu(site);
  return h;
}

/// |upper⟩⟨lower| on some sites, whose states are (c†_first)^n (c†_second)^n' |0⟩.
template <class Real>
Eigen::SparseMatrix<Real> transition(const FockSpace<Real>& space, const std::vector<Site>& sites,
                                     Legs legs) {
  Eigen::SparseMatrix<Real> product = space.constant(1);
  for (const Site site : sites) product = product * space.annihilate(site) * space.create(site);
  for (std::size_t k = sites.size(); k-- > 0;) {
    if (((legs.upper >> k) & 1) != 0) product = space.create(sites[k]) * product;
    if (((legs.lower >> k) & 1) != 0) product = product * space.annihilate(sites[k]);
  }
  return product;
}

template <class Real>
Hamiltonian<Real> hamiltonian_of(const BondList& set, const Graph& graph) {
  Hamiltonian<Real> h = empty_hamiltonian<Real>(graph, 1, set.fermionic);
  const auto embed = [&](const std::vector<Site>& sites, auto element) {
    Eigen::SparseMatrix<Real> sum = h.space.zero();
    for (unsigned bits = 0; bits < 16; ++bits) {
      const Legs legs = Legs::from_bits(bits);
      if (element(legs) != 0) sum += element(legs) * transition(h.space, sites, legs);
    }
    return sum;
  };
  h.set_links([&](const Link& link) {
    return embed({link.a, link.b}, [&](Legs legs) { return set.link_element(legs, link.sign); });
  });
  for (Site site = 0; site < graph.sites(); ++site) {
    const unsigned side = graph.sublattice(site);
    const auto term = embed({site}, [&](Legs legs) {
      return (legs.lower | legs.upper) < 2 ? set.site_element(legs, side) : 0;
    });
    if (term.nonZeros() > 0) h.on_site.push_back(term);
  }
  return h;
}

/// The Hamiltonian whose world lines weigh the absolute value of the model's.
template <class Real>
Hamiltonian<Real> hamiltonian_without_signs(const BondList& set, const Graph& graph) {
  std::vector<Bond> bonds = set.bonds();
  for (Bond& bond : bonds) bond.sign = {};
  GraphDescription plain = graph.description();
  for (Link& link : plain.links) link.sign = 1;
  return hamiltonian_of<Real>(BondList(false, bonds, set.link_energy(), set.site_energy()),
                              Graph(plain));
}

template <class Real>
Hamiltonian<Real> hamiltonian_without_signs(const Spinless& model, const Graph& graph) {
  Hamiltonian<Real> h = empty_hamiltonian<Real>(graph, 1, false);
  h.set_links([&](const Link& link) { return spinless_link(h.space, link, model.V, 1); });
  return h;
}

}  // namespace detail
}  // namespace meron
