/// @file
/// What follows from a request before a method is chosen. Each is worked out once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "meron/description/loop_model.hpp"
#include "meron/merons/bond_set_facts.hpp"
#include "meron/old_releases.hpp"
#include "meron/samplers/chain.hpp"
#include "meron/samplers/find_invariants.hpp"
#include "meron/samplers/frustration.hpp"
#include "meron/worldlines/bond_weights.hpp"
#include "meron/worldlines/marked_bonds.hpp"

namespace meron::detail {

/// A named method goes on to the checks of the bonds, and may sample with the sign.
inline void add_translation(const std::shared_ptr<const Translation>& translation, System& system) {
  if (system.settings.method == Method::automatic && !translation->obstacle.empty()) {
    refuse(translation->obstacle);
  }
  if (system.needs.fermion_loops && system.fermionic && !translation->turned.empty()) {
    refuse("green_function needs a negative hopping on these open chains; change its sign, which ",
           "changes only that of G between even and odd sites");
  }
  system.translation = translation;
  system.plan.translation = translation->summary;
  system.plan.warnings = translation->warnings;
}

/// What follows from the model alone.
inline System describe_system(const Request& request, const BondKinds& kinds) {
  check(request.settings);
  System system = request.estimators.request(request.graph, request.settings);
  const Description& model = request.model;
  const SiteEnergies& energies = *model.energies;
  system.layers = model.layers();
  system.fermionic = kinds.fermionic();
  if (model.translation) add_translation(model.translation, system);
  for (const Link& link : system.graph.links()) {
    for (auto type = static_cast<int>(system.link_energies.size()); type <= link.type; ++type) {
      system.link_energies.push_back(constant_at(kinds, {Place::plaquette, type}));
    }
  }
  system.constant_energy = constant_energy(kinds, energies, system.graph);
  system.invariants = find_invariants(kinds, energies, system.graph);
  if (system.layers == 2) {
    system.U = 2 * energies.mean([&](std::size_t row) { return energies.even(row, 3); });
    system.polarized = !energies.treats_layers_alike();
  }
  for (std::size_t row = 0; row < energies.rows(); ++row) {
    for (unsigned flip = 1; flip < energies.states(); flip += 2) {
      double& field = system.layers == 2 && flip == 1 ? system.spin_field : system.charge_field;
      field = std::max(field, 2 * std::abs(energies.odd(row, flip)) / system.layers);
    }
  }
  // Positions are rounded to ticks, an error of the order of this product over 2³¹.
  if (const double action = system.beta() * energies.scale(); action > 1e6) {
    refuse("beta times mu, U or field = ", action,
           " is beyond the resolution of imaginary time; keep it below 1e6");
  }
  const std::vector<Spot> spots = spots_of(kinds, system.graph);
  for (unsigned kind = 0; kind < kinds.size(); ++kind) {
    const Bond& bond = kinds.bond(kind);
    if (!bond.link_type || bond.weight == 0) continue;
    if (std::ranges::any_of(spots, [&](Spot spot) { return kinds.acts_at(kind, spot); })) continue;
    system.plan.warnings.push_back(concat("the bond \"", bond.name, "\" has link_type = ",
                                          *bond.link_type, ", but the lattice has no such link"));
  }
  return system;
}

struct Facts {
  /// `given` must outlive this.
  /// @throws InputError
  explicit Facts(const Request& given)
      : request(given),
        model(given.model),
        settings(given.settings),
        kinds(model.set, model.layers()),
        system(describe_system(given, kinds)),
        rates(kinds, given.graph, TimeAxis(settings.beta)),
        bonds(kinds, rates.used(), given.graph),
        has_signs(bonds.has_signs()),
        all_horizontal(given.graph.bipartite() && makes_loops(kinds, given.graph)),
        loops(as_loops()) {
    if (has_signs) refuse_signs_without_sublattices(kinds, given.graph);
    if (model.weighs_one_or_zero() && given.graph.bipartite())
      marked = as_marked_bonds(kinds, given.graph);
  }
  Facts(const Facts&) = delete;
  Facts& operator=(const Facts&) = delete;
  ~Facts() = default;

  [[nodiscard]] bool discrete() const { return settings.time_steps > 0; }
  /// Whether only directed loops could reach all configurations; see vertical_bonds.hpp.
  [[nodiscard]] bool needs_worms() const {
    return !system.graph.bipartite() && !bonds.is_ergodic();
  }

  const Request& request;
  const Description& model;
  const Settings& settings;
  BondKinds kinds;
  System system;      ///< But for what depends on the method.
  BondWeights rates;  ///< Of continuous time.
  BondSetFacts bonds;
  bool has_signs;
  bool all_horizontal;  ///< And on a bipartite graph, where such bonds make loops with a direction.
  std::optional<LoopModel> loops;     ///< If the samplers of loops can take the model.
  std::optional<MarkedBonds> marked;  ///< If the meron worm can.

 private:
  [[nodiscard]] std::optional<LoopModel> as_loops() const {
    if (!all_horizontal || forgoes_loops(model, request.bare, settings)) return {};
    const SiteEnergies& energies = *model.energies;
    LoopModel found(model, kinds,
                    system.follows_head ? energies.full() : dominant_flip(energies, true));
    const bool lacks_bridges = found.wide() && discrete() && found.largest_mu() > 0;
    if (!found.fits_loop_sums() || lacks_bridges) return {};
    return found;
  }
};

}  // namespace meron::detail
