/// @file
/// All that exists only to keep the programs and the checkpoints of old releases going.
///
/// A chain's state starts with its format: that of the first release that would have run the same
/// chain for the same arguments. A state of a lower format than a chain's own was therefore made
/// under older Defaults, and the chain goes on under those.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "meron/description/description.hpp"
#include "meron/description/settings.hpp"
#include "meron/estimators/density.hpp"
#include "meron/estimators/energy.hpp"
#include "meron/estimators/sign.hpp"
#include "meron/estimators/susceptibilities.hpp"
#include "meron/estimators/winding.hpp"

namespace meron::detail {

/// The format of the states of the chains that a release brought.
enum class Release : std::uint32_t { v1_0 = 1, v1_1 = 2, v1_2 = 3 };

/// In the order in which a checkpoint is held against them.
inline constexpr std::array old_defaults{Defaults::release_1_1, Defaults::release_1_0};

/// Whether these defaults make use of what a release brought.
constexpr bool follows(Defaults defaults, Release release) {
  if (defaults == Defaults::release_1_0) return release <= Release::v1_0;
  return defaults == Defaults::current || release <= Release::v1_1;
}

/// A bond set with no further part of a model. Release 1.0 knew no other models of users. It gave
/// them a list of observables and the sampler of general clusters, and checkpoints know both.
template <class T>
concept BareBondSet = !NamesLayers<T> && !NamesOnSiteEnergy<T>;

template <BareBondSet Set>
auto bare_set_estimators(const Set& set) {
  const bool conserves = BondKinds(BondList(set)).conserves_particles();
  return EstimatorList(Energy{}, Density{}, StaggeredSusceptibility{},
                       conserves ? std::optional(Compressibility{}) : std::nullopt,
                       conserves ? std::optional(Winding{}) : std::nullopt, AverageSign{},
                       SectorTimes{});
}

/// Whether horizontal bonds are sampled as general clusters and not as loops, as in release 1.0.
inline bool forgoes_loops(const Description& model, bool bare, const Settings& settings) {
  if (!model.weighs_one_or_zero()) return false;
  // Plain reweighting of one layer does not sum over flips. A model that lists one bond does.
  if (settings.method == Method::reweight) return bare || model.set.bonds().size() > 1;
  return bare && (settings.defaults == Defaults::release_1_0 ||
                  (!model.set.fermionic && asks_for_sectors(settings)));
}

/// The first release whose estimators had these sums. Those of BinderRatio have grown.
inline Release sums_since(const Estimators& list, const Settings& settings) {
  for (const ListEntry& entry : list.entries) {
    if (entry.traits.key != "binder_ratio") continue;
    if (follows(settings.defaults, Release::v1_2)) return Release::v1_2;
  }
  return Release::v1_0;
}

/// The first release that sampled such a model as loops.
constexpr Release loops_since(bool bare) { return bare ? Release::v1_1 : Release::v1_0; }

}  // namespace meron::detail
