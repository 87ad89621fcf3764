/// @file
/// The bonds of one link's terms.
///
/// Horizontal and crossed bonds share the hopping t, and two others the pair term p. One of each
/// two also has diagonal elements for opposite occupations and one for equal ones. Together they
/// give any zz/2 from -(t + p) to t + p, and frozen bonds supply the rest. No other choice has less
/// weight on frozen bonds, which tie clusters together.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "meron/bonds/standard_bonds.hpp"
#include "meron/terms/term_parts.hpp"

namespace meron::detail {

/// -1 if the bonds of a link all need equal occupations to be erased, and +1 if opposite ones.
inline double lean_of(const TermParts& h) {
  const double moves = std::abs(h.hop) + std::abs(h.pair);
  const double lean = moves == 0 ? 0 : h.zz / (2 * moves);
  return std::abs(lean) < 1 - term_noise ? lean : std::copysign(1, lean);
}

struct LinkBonds {
  /// With `keeps_signs` they give `h` as it is, and else with negative off-diagonal elements. The
  /// lean is held within ±`most_lean`. The part that is linear in ν is left out.
  LinkBonds(const TermParts& h, bool keeps_signs, double most_lean) : keeps_signs_(keeps_signs) {
    using enum Leg;
    const double lean = std::clamp(lean_of(h), -most_lean, most_lean);
    const double opposed = (1 + lean) / 2;
    const double moves = std::abs(h.hop) + std::abs(h.pair);
    double frozen = (h.zz / 2) - (lean * moves);
    if (std::abs(frozen) <= 2 * term_noise * moves) frozen = 0;
    add(horizontal_bond(opposed), h.hop);
    add(frozen_bond(), std::max(frozen, 0.0));
    add(crossed_bond(1 - opposed), h.hop);
    add(frozen_alike_bond(), std::max(-frozen, 0.0));
    add({"pair", {alike(lower_a, lower_b), alike(upper_a, upper_b)}, 1 - opposed}, h.pair);
    add({"crossed pair", {opposite(lower_a, upper_b), opposite(lower_b, upper_a)}, opposed},
        h.pair);
    add({"broken on a", {alike(lower_b, upper_b)}}, h.flip[0]);
    add({"broken on b", {alike(lower_a, upper_a)}}, h.flip[1]);
    energy = h.constant + (h.zz / 4);
    for (const Bond& bond : bonds) energy += bond.weight * bond.element({0, 0});
  }

  std::vector<Bond> bonds;
  double energy;  ///< The link's constant.

 private:
  void add(Bond bond, double amplitude) {
    bond.weight *= std::abs(amplitude);
    if (keeps_signs_ && amplitude > 0) bond.sign = [](Legs n) { return n.diagonal() ? 1 : -1; };
    if (bond.weight > 0) bonds.push_back(std::move(bond));
  }

  bool keeps_signs_;
};

}  // namespace meron::detail
