/// @file
/// What samplers can show, and what estimators need.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>

namespace meron {

/// What only some samplers show; see System::shows.
enum class Feature : std::uint8_t {
  /// The world lines are those of the occupations, so Cluster::slice and Cluster::winding hold.
  occupations,
  pair_integral,  ///< Snapshot::pair_integral.
  head,           ///< Each HeadStep of a worm.
  marks,          ///< Snapshot::marks, and the steps of meron worms.
  fermion_loops,  ///< The loops with their signs, for the library's GreenFunction.
};

/// An estimator's optional `static constexpr Needs needs`. Method::automatic then picks a sampler
/// that meets them, and a method that cannot is refused.
struct Needs {
  bool pair_integral = false;
  /// The most merons, or nearly weightless loops, in one of its terms: 2 for a second moment of the
  /// occupations, and 4 for a fourth.
  int merons = 2;
  bool bond_places = false;  ///< Snapshot::bond_places.
  bool marks = false;     ///< Any steps of meron worms at all times, not only at that of the tail.
  bool segments = false;  ///< Cluster::segments.
  bool fermion_loops = false;  ///< Feature::fermion_loops.
};

namespace detail {

/// What two estimators need together.
constexpr Needs both(const Needs& one, const Needs& other) {
  return {one.pair_integral || other.pair_integral, std::max(one.merons, other.merons),
          one.bond_places || other.bond_places,     one.marks || other.marks,
          one.segments || other.segments,           one.fermion_loops || other.fermion_loops};
}

class Features {
 public:
  constexpr Features(std::initializer_list<Feature> features) {
    for (const Feature feature : features) bits_ |= 1U << static_cast<unsigned>(feature);
  }
  [[nodiscard]] constexpr bool has(Feature feature) const {
    return ((bits_ >> static_cast<unsigned>(feature)) & 1) != 0;
  }

 private:
  unsigned bits_ = 0;
};

}  // namespace detail
}  // namespace meron
