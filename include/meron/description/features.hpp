/// @file
/// What samplers can show, and what estimators need.
#pragma once

#include <cstdint>

#include "meron/description/settings.hpp"

namespace meron {

/// What only some samplers show; see System::shows.
enum class Feature : std::uint8_t {
  /// The world lines are those of the occupations, so Cluster::slice and Cluster::winding hold.
  occupations,
  pair_integral,  ///< Snapshot::pair_integral.
  head,           ///< Each HeadStep of a worm.
  marks,          ///< Snapshot::marks, and the steps of meron worms.
};

/// An estimator's optional `static constexpr Needs needs`. Method::automatic then prefers a sampler
/// that meets them.
struct Needs {
  bool pair_integral = false;
  bool marks = false;  ///< The steps of meron worms at all times, not only at that of the tail.
};

namespace detail {

/// Whether a method shows the feature for a model that has it.
constexpr bool method_shows(Method method, Feature feature) {
  if (feature == Feature::head) return method == Method::worm;
  if (feature == Feature::marks) return method == Method::meron_worm;
  return method != Method::broken_bonds;
}

}  // namespace detail
}  // namespace meron
