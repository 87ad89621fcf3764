/// @file
/// How the closed loops and the worm share each term of the Green function.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace meron::detail {

/// A term T belongs to a loop with two points on it. That is sampled closed, with the weight f, and
/// with the ends of a worm at the points, with the weight w. For any share a that both agree on,
///
///     G = ⟨a T/f⟩ over the closed loops + ⟨(1 - a) T/w⟩ over the worms.
///
/// If there are κ times as many open samples as closed ones, a = f/(f + κw) is nearly the best. We
/// take its tangent in the *level* ln(κw/f), cut off at 0 and 1. That needs no exponential, and
/// leaves most terms to one side alone.
class WormShare {
 public:
  /// The worm's share grows by this much per unit of ln(w/f).
  static constexpr double slope = 0.25;

  WormShare() = default;
  /// `worms_shown` is that of FermionLoop.
  explicit WormShare(double worms_shown) {
    if (worms_shown > 0) offset_ = 0.5 + (slope * std::log(worms_shown / closed_samples));
  }

  /// The tangent, for 1 - a.
  [[nodiscard]] double tangent(double log_open_over_closed) const {
    return offset_ + (slope * log_open_over_closed);
  }
  [[nodiscard]] static double cut_off(double tangent) {
    return std::min(std::max(tangent, 0.0), 1.0);
  }

 private:
  /// What the correlated sources of one site and sweep are worth, from trials on 6 to 256 sites.
  static constexpr double closed_samples = 2.5;

  double offset_ = -std::numeric_limits<double>::infinity();
};

}  // namespace meron::detail
