/// @file
/// The observables that a model reports unless told otherwise.
#pragma once

#include "meron/bonds/bond_kinds.hpp"
#include "meron/description/model.hpp"
#include "meron/estimators/density.hpp"
#include "meron/estimators/energy.hpp"
#include "meron/estimators/sign.hpp"
#include "meron/estimators/susceptibilities.hpp"
#include "meron/estimators/winding.hpp"
#include "meron/old_releases.hpp"

namespace meron {
namespace detail {

/// For a user's bonds the released name comes with the one that is right for their Hamiltonian.
/// A checkpoint knows the names that it was made with.
struct TransverseSusceptibilities : TransverseStaggeredSusceptibility {
  static void report(const System& system, Report& report) {
    report_as(follows(system.settings.defaults, Release::v1_2), system, report);
  }
  void exact(auto& exact) const { exact_as(true, exact); }
};

template <class Transverse = TransverseSusceptibilities>  // compiled only on use
auto estimators_of_shape(bool fermionic, int layers, bool conserves) {
  const bool spins = !fermionic && layers == 1;
  const bool bosonic_pairs = conserves && (!fermionic || layers % 2 == 0);
  const bool two_spins = layers == 2;
  return EstimatorList(
      IfApplicable<Energy>(), IfApplicable<Density>(), IfApplicable<Compressibility>(conserves),
      IfApplicable<Magnetization>(spins), IfApplicable<SpinMagnetization>(two_spins),
      IfApplicable<DoubleOccupancy>(two_spins), IfApplicable<StaggeredSusceptibility>(),
      IfApplicable<Transverse>(bosonic_pairs && spins),
      IfApplicable<PairSusceptibility>(bosonic_pairs && !spins),
      IfApplicable<SpinSusceptibility>(two_spins), IfApplicable<Stiffness>(bosonic_pairs),
      IfApplicable<Winding>(conserves && !bosonic_pairs), AverageSign{}, SectorTimes{});
}

}  // namespace detail

/// The model's own `standard_estimators()` if it has that member. Otherwise all scalars that apply
/// to its shape; or, for a bond set without `layers` and `on_site_energy`, a shorter list.
template <SimulatedModel Model>
auto standard_estimators(const Model& model) {
  if constexpr (requires { model.standard_estimators(); }) {
    return model.standard_estimators();
  } else if constexpr (detail::BareBondSet<Model>) {
    return detail::bare_set_estimators(model);
  } else {
    const detail::BondKinds kinds(BondList(model), detail::layers_of(model));
    return detail::estimators_of_shape(kinds.fermionic(), kinds.layers(),
                                       kinds.conserves_particles());
  }
}

}  // namespace meron
