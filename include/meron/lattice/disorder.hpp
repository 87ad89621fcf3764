/// @file
/// Lattices derived from others: a coupling per link, and missing links or sites.
///
/// All keep the sublattices or their lack, the Trotter layers and the positions of what remains.
#pragma once

#include <concepts>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/lattice/lattice.hpp"
#include "meron/support/random.hpp"

namespace meron {

/// Gives each link the coupling `coupling(link)`, called once per link in their order.
template <int Dim, std::invocable<const Link&> Coupling>
Lattice<Dim> with_couplings(const Lattice<Dim>& lattice, Coupling coupling) {
  GraphDescription graph = lattice.description();
  for (Link& link : graph.links) link.coupling = coupling(std::as_const(link));
  return Lattice<Dim>(std::move(graph));
}

/// The same from a list in the order of `lattice.links()`.
template <int Dim>
Lattice<Dim> with_couplings(const Lattice<Dim>& lattice, const std::vector<double>& couplings) {
  if (couplings.size() != lattice.links().size()) {
    detail::refuse("couplings has ", couplings.size(), " values; give one for each of the ",
                   lattice.links().size(), " links");
  }
  return with_couplings(lattice,
                        [next = couplings.begin()](const Link&) mutable { return *next++; });
}

/// Leaves out the links for which `removed(link)` holds, called once per link in their order.
template <int Dim, std::predicate<const Link&> Removed>
Lattice<Dim> without_links(const Lattice<Dim>& lattice, Removed removed) {
  GraphDescription graph = lattice.description();
  graph.links.clear();
  for (const Link& link : lattice.links()) {
    if (!removed(link)) graph.links.push_back(link);
  }
  return Lattice<Dim>(std::move(graph));
}

/// Leaves out the sites for which `removed(site)` holds, called once per site in their order, and
/// their links. The others are numbered again in the same order, and only they count in V.
template <int Dim, std::predicate<Site> Removed>
Lattice<Dim> without_sites(const Lattice<Dim>& lattice, Removed removed) {
  GraphDescription graph{.trotter_layers = lattice.trotter_layers(),
                         .geometry = lattice.geometry(),
                         .bipartite = lattice.bipartite()};
  const auto positions = std::exchange(graph.geometry.positions, {});
  constexpr Site gone = ~Site{0};
  std::vector<Site> renumbered(lattice.sites(), gone);
  for (Site site = 0; site < lattice.sites(); ++site) {
    if (removed(Site{site})) continue;
    renumbered[site] = static_cast<Site>(graph.sites++);
    if (graph.bipartite) graph.sublattice.push_back(lattice.description().sublattice[site]);
    if (!positions.empty()) graph.geometry.positions.push_back(positions[site]);
  }
  if (graph.sites == 0) {
    detail::refuse("all ", lattice.sites(), " sites of the lattice are removed; remove fewer");
  }
  for (Link link : lattice.links()) {
    link.a = renumbered[link.a];
    link.b = renumbered[link.b];
    if (link.a != gone && link.b != gone) graph.links.push_back(link);
  }
  return Lattice<Dim>(std::move(graph));
}

/// Removes each link or site independently. With one seed, a higher probability removes a superset.
struct Dilution {
  double probability = 0;
  std::uint64_t seed = 1;
};

namespace detail {

/// A predicate that holds with the dilution's probability. `stream` lies far from any chain's.
inline auto removal(std::string_view name, const Dilution& dilution, std::uint64_t stream) {
  const double probability = dilution.probability;
  if (!std::isfinite(probability) || probability < 0 || probability > 1) {
    refuse(name, " = ", probability, " is no probability; give a number from 0 to 1");
  }
  return [probability, random = Random(dilution.seed, scramble(stream))](const auto&) mutable {
    return random.uniform() < probability;
  };
}

}  // namespace detail

template <int Dim>
Lattice<Dim> dilute_links(const Lattice<Dim>& lattice, const Dilution& dilution) {
  return without_links(lattice, detail::removal("link dilution", dilution, 0x11a5));
}

template <int Dim>
Lattice<Dim> dilute_sites(const Lattice<Dim>& lattice, const Dilution& dilution) {
  return without_sites(lattice, detail::removal("site dilution", dilution, 0x517e));
}

}  // namespace meron
