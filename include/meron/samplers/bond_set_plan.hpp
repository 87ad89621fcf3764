/// @file
/// How a bond set is sampled, and the reasons to refuse it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "meron/merons/bond_set_facts.hpp"
#include "meron/merons/conditions.hpp"
#include "meron/models/heisenberg.hpp"
#include "meron/samplers/plan.hpp"
#include "meron/worldlines/bond_weights.hpp"

namespace meron::detail {

struct BondSetPlan {
  System system;
  BondKinds kinds;
  BondWeights weights;
  bool has_signs = false;
  SectorOptions sectors{};
  double field = 0;  ///< Of Method::broken_bonds.
  double bonds = 0;  ///< Roughly a bound on the mean number of bonds.
  double bytes = 0;

  [[nodiscard]] bool finds_merons() const {
    return has_signs && system.settings.method != Method::reweight;
  }
  /// Whether the updates must know the number of merons.
  [[nodiscard]] bool weighs_merons() const {
    return finds_merons() && (sectors.floor != 1 || sectors.max_merons != all_merons);
  }
};

/// The constants of the Hamiltonian, with those of listed vertical and solid bonds.
inline double constant_energy(const BondKinds& kinds, const Graph& graph) {
  double odd_sites = 0;
  for (Site site = 0; site < graph.sites(); ++site) odd_sites += graph.sublattice(site);
  const auto constant = [&](Place place, double energy) {
    for (unsigned kind = 0; kind < kinds.size(); ++kind) {
      if (kinds.acts_at(kind, place) && kinds.is_identity(kind)) energy -= kinds.bond(kind).weight;
    }
    return energy;
  };
  const BondList& set = kinds.set();
  return (total_coupling(graph) * constant(Place::plaquette, set.link_energy())) +
         ((graph.sites() - odd_sites) * constant(Place::even_site, set.site_energy())) +
         (odd_sites * constant(Place::odd_site, set.site_energy()));
}

/// Enumerates only if neither condition can be proved.
inline void require_meron_conditions(const BondKinds& kinds, const BondSetFacts& facts,
                                     const Graph& graph) {
  const auto entangled = facts.entangled_kind();
  if (!entangled && facts.has_positive_reference()) return;
  constexpr std::string_view remedy = "change the bonds, or ask for method = reweight";
  if (const MeronCheck check = check_conditions(kinds, graph); !check) {
    refuse("the bond set has a sign problem that merons do not solve; ", remedy, ".\n",
           check.counter_example);
  }
  if (entangled) {
    refuse("the sign of the bond \"", kinds.bond(*entangled).name, "\" is no product over its ",
           "groups of tied legs, so clusters have no sign of their own; ", remedy);
  }
}

/// `system.settings.method` is already chosen.
/// @throws InputError
inline BondSetPlan plan_chosen_method(System system, BondList set) {
  BondKinds kinds(std::move(set));
  BondWeights weights(kinds, system.graph, time_axis(system));
  BondSetPlan plan{std::move(system), std::move(kinds), std::move(weights)};
  plan.bonds = plan.weights.expected_bonds();
  plan.bytes = reserve(plan.system, plan.bonds);
  plan.system.constant_energy = constant_energy(plan.kinds, plan.system.graph);
  plan.sectors = meron_sector_options(plan.system);

  const BondSetFacts facts(plan.kinds, plan.weights.used(), plan.system.graph);
  if (!facts.is_ergodic()) {
    refuse("the updates cannot reach all configurations of this bond set; let each element that ",
           "changes an occupation belong to a bond that also fits the empty lattice, or let each ",
           "belong to one that also fits the staggered filling");
  }
  plan.system.has_pairs = false;
  plan.has_signs = facts.has_signs();
  if (plan.finds_merons()) require_meron_conditions(plan.kinds, facts, plan.system.graph);
  plan.system.counts_merons = plan.finds_merons();

  // Bonds that would share a tick are dropped, an error of the order of their share of the ticks.
  if (const double crowding = plan.bonds / plan.system.volume(); crowding > 1e6) {
    refuse("beta times the bonds' weights gives ", std::ceil(crowding),
           " bonds per site, which is ",
           "beyond the resolution of imaginary time; keep it below 1e6");
  }
  return plan;
}

/// @throws InputError
inline BondSetPlan plan_bond_set(System system, BondList set, std::string_view name) {
  check(system.settings);
  choose_method(system.settings, name, {Method::meron_sectors, Method::reweight});
  return plan_chosen_method(std::move(system), std::move(set));
}

/// The clusters carry the field's energy, so its constant is left out.
/// @throws InputError
inline BondSetPlan plan_broken_bonds(System system, const Heisenberg& model) {
  check(system.settings);
  const double constant =
      loop_model(model, system.graph).link_energy * total_coupling(system.graph);
  if (!system.settings.warmup && model.field != 0) {
    // The magnetisation changes only while merons diffuse round the lattice, a step per sweep.
    const double diffusion = std::min(2 * system.beta() * system.volume(), 1e12);
    system.settings.warmup = default_warmup(system) + static_cast<std::uint64_t>(diffusion);
  }
  BondSetPlan plan = plan_chosen_method(std::move(system), BondList(bond_set(model)));
  plan.system.constant_energy = constant;
  plan.field = model.field;
  return plan;
}

}  // namespace meron::detail
