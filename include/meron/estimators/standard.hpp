/// @file
/// The observables that each built-in model reports unless told otherwise.
#pragma once

#include <optional>

#include "meron/bonds/bond_kinds.hpp"
#include "meron/estimators/density.hpp"
#include "meron/estimators/energy.hpp"
#include "meron/estimators/sign.hpp"
#include "meron/estimators/susceptibilities.hpp"
#include "meron/estimators/winding.hpp"
#include "meron/models/flavours.hpp"
#include "meron/models/heisenberg.hpp"
#include "meron/models/hubbard.hpp"
#include "meron/models/spinless.hpp"

namespace meron {

inline auto standard_estimators(const Hubbard& /*model*/) {
  return EstimatorList(Energy{}, Density{}, DoubleOccupancy{}, PairSusceptibility{},
                       SpinSusceptibility{}, Stiffness{}, AverageSign{}, SectorTimes{});
}

inline auto standard_estimators(const Flavours& /*model*/) {
  return EstimatorList(Energy{}, Density{}, StaggeredSusceptibility{}, Winding{}, SectorTimes{});
}

inline auto standard_estimators(const Spinless& /*model*/) {
  return EstimatorList(Energy{}, StaggeredSusceptibility{}, Compressibility{}, Winding{},
                       AverageSign{}, SectorTimes{});
}

inline auto standard_estimators(const Heisenberg& /*model*/) {
  return EstimatorList(Energy{}, Magnetization{}, TransverseStaggeredSusceptibility{}, Winding{},
                       SectorTimes{});
}

/// The compressibility and the windings only if the bonds conserve the number of particles.
template <BondSetLike Set>
auto standard_estimators(const Set& set) {
  std::optional<Compressibility> compressibility;
  std::optional<Winding> winding;
  if (detail::BondKinds(BondList(set)).conserves_particles()) {
    compressibility.emplace();
    winding.emplace();
  }
  return EstimatorList(Energy{}, Density{}, StaggeredSusceptibility{}, compressibility, winding,
                       AverageSign{}, SectorTimes{});
}

}  // namespace meron
