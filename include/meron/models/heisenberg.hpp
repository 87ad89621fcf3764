/// @file
/// The spin-½ Heisenberg antiferromagnet in a field.
#pragma once

#include <string_view>
#include <vector>

#include "meron/bonds/standard_sets.hpp"
#include "meron/estimators/standard.hpp"

namespace meron {

/// H = Σ_links J S·S - h Σ_i S_i, with S_i along the field. The odd sites are turned by π round the
/// field, which makes a link ¼ - B/2.
struct Heisenberg {
  double field = 0;

  static constexpr std::string_view name = "heisenberg";
  static constexpr bool fermionic = false;
  static std::vector<Bond> bonds() { return {horizontal_bond(0.5)}; }
  static double link_energy() { return 0.25; }
  [[nodiscard]] double on_site_energy(const SiteState& state) const { return -field * state.nu(); }

  void check_lattice(const Graph& graph) const {
    input::require_finite("field", field);
    graph.require_bipartite("heisenberg, an antiferromagnet,",
                            "change the lattice, since frustration brings a sign problem");
    for (const Link& link : graph.links()) {
      if (link.sign > 0) continue;
      input::refuse("link ", link.a, " - ", link.b, " has the hopping sign -1, which heisenberg ",
                    "does not have; leave out pi-flux and antiperiodic boundaries");
    }
  }

  static auto standard_estimators() {
    return EstimatorList(Energy{}, Magnetization{},
                         IfApplicable<TransverseStaggeredSusceptibility>(), Winding{},
                         SectorTimes{});
  }
};

/// The same model with its field along x, as horizontal and broken bonds.
/// @throws InputError
inline HeisenbergBonds bond_set(const Heisenberg& model) {
  input::require_finite("field", model.field);
  return {model.field};
}

}  // namespace meron
