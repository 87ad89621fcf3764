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

template <SimulatedModel Model>
auto derived_estimators(const Model& model) {
  const BondKinds kinds(BondList(model), layers_of(model));
  const bool conserves = kinds.conserves_particles();
  const bool spins = !kinds.fermionic() && kinds.layers() == 1;
  const bool bosonic_pairs = conserves && (!kinds.fermionic() || kinds.layers() % 2 == 0);
  const bool two_spins = kinds.layers() == 2;
  return EstimatorList(
      IfApplicable<Energy>(), IfApplicable<Density>(), IfApplicable<Compressibility>(conserves),
      IfApplicable<Magnetization>(spins), IfApplicable<SpinMagnetization>(two_spins),
      IfApplicable<DoubleOccupancy>(two_spins), IfApplicable<StaggeredSusceptibility>(),
      IfApplicable<TransverseStaggeredSusceptibility>(bosonic_pairs && spins),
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
    return detail::derived_estimators(model);
  }
}

}  // namespace meron
