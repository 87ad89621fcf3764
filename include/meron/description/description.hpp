/// @file
/// A model on one lattice, without its type: all that samplers and the exact solver know of it.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "meron/bonds/bond_kinds.hpp"
#include "meron/description/model.hpp"
#include "meron/description/site_energies.hpp"
#include "meron/description/translation.hpp"
#include "meron/support/compiled.hpp"

namespace meron::detail {

/// It refers to nothing in the model, and copies share the energies.
struct Description {
  std::string name;
  BondList set;
  std::shared_ptr<const SiteEnergies> energies;
  std::shared_ptr<const Translation> translation{};  ///< If the bonds were made from terms.

  /// The graph that the bonds refer to, for the one that the model was described on.
  [[nodiscard]] const Graph& sampled_graph(const Graph& given) const {
    return translation ? translation->graph : given;
  }
  [[nodiscard]] int layers() const { return energies->layers(); }
  /// Whether each cluster weighs 1 or, if it is a meron, 0.
  [[nodiscard]] bool weighs_one_or_zero() const { return layers() == 1 && energies->none(); }
};

/// @throws InputError
MERON_INLINE Description description_of(std::string_view name, const BondList& set, int layers,
                                        const OnSiteEnergy& energy, const Graph& graph);

/// @throws InputError
template <SimulatedModel Model>
Description description_of(const Model& model, const Graph& graph) {
  if constexpr (requires { model.check_lattice(graph); }) {
    model.check_lattice(graph);
  } else {
    static_assert(
        !requires { &Model::check_lattice; },
        "meron: a model's check must be `void check_lattice(const meron::Graph&) const`");
  }
  const auto energy = [&]([[maybe_unused]] const SiteState& state) -> double {
    if constexpr (requires { 1.0 * model.on_site_energy(state); }) {
      return model.on_site_energy(state);
    } else {
      static_assert(!NamesOnSiteEnergy<Model>,
                    "meron: a model's on-site energy must be "
                    "`double on_site_energy(meron::SiteState) const`");
      return 0;
    }
  };
  std::string_view name = "the model";
  if constexpr (requires { std::string_view{model.name}; }) name = model.name;
  return description_of(name, BondList(model), layers_of(model), energy, graph);
}

template <SimulatedModel Model>
  requires FromTerms<Model>
Description description_of(const Model& model, const Graph& graph) {
  return model.translated(graph);
}

/// The constant of a link of coupling 1 or of a site, with its listed vertical or solid bonds.
inline double constant_at(const BondKinds& kinds, Spot spot) {
  double energy =
      spot.place == Place::plaquette ? kinds.set().link_energy() : kinds.set().site_energy();
  for (unsigned kind = 0; kind < kinds.size(); ++kind) {
    if (kinds.acts_at(kind, spot) && kinds.is_identity(kind)) energy -= kinds.bond(kind).weight;
  }
  return energy;
}

/// The part of H that neither bonds nor clusters carry.
inline double constant_energy(const BondKinds& kinds, const SiteEnergies& energies,
                              const Graph& graph) {
  std::vector<double> couplings(max_link_types);
  for (const Link& link : graph.links())
    couplings[static_cast<unsigned>(link.type)] += link.coupling;
  double energy = graph.sites() * energies.mean([&](std::size_t row) {
    return energies.reference(row) + constant_at(kinds, site_place(energies.side(row)));
  });
  for (int type = 0; type < max_link_types; ++type) {
    const double coupling = couplings[static_cast<unsigned>(type)];
    if (coupling != 0) energy += coupling * constant_at(kinds, {Place::plaquette, type});
  }
  return energy;
}

}  // namespace meron::detail

#ifndef MERON_COMPILED
#include "meron/description/description_inl.hpp"
#endif
