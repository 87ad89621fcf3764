/// @file
/// The bonds of the literature, with ν = n - ½ and the hopping K = η (c†_a c_b + c†_b c_a).
#pragma once

#include "meron/bonds/bond.hpp"

namespace meron {

/// The identity. It fills every plaquette that has no other bond, so a set need not list it.
inline Bond vertical_bond(double weight = 1) {
  using enum Leg;
  return {"vertical", {alike(lower_a, upper_a), alike(lower_b, upper_b)}, weight};
}

/// B = K - 2 ν_a ν_b + ½.
inline Bond horizontal_bond(double weight = 1) {
  using enum Leg;
  return {"horizontal", {opposite(lower_a, lower_b), opposite(upper_a, upper_b)}, weight};
}

/// K + 2 ν_a ν_b + ½, which swaps two spins.
inline Bond crossed_bond(double weight = 1) {
  using enum Leg;
  return {"crossed", {alike(lower_a, upper_b), alike(lower_b, upper_a)}, weight};
}

/// K + 1 - n_a - n_b, which swaps two fermionic sites: the doubly filled element is -1.
inline Bond fermionic_crossed_bond(double weight = 1) {
  Bond bond = crossed_bond(weight);
  bond.name = "fermionic crossed";
  bond.sign = [](Legs n) { return n[Leg::lower_a] && n[Leg::lower_b] ? -1 : 1; };
  return bond;
}

/// F = ½ - 2 ν_a ν_b, which ties all four legs with the two sites opposite.
inline Bond frozen_bond(double weight = 1) {
  Bond bond = vertical_bond(weight);
  bond.name = "frozen";
  bond.ties.push_back(opposite(Leg::lower_a, Leg::lower_b));
  return bond;
}

/// ½ + 2 ν_a ν_b, which ties all four legs alike.
inline Bond frozen_alike_bond(double weight = 1) {
  Bond bond = vertical_bond(weight);
  bond.name = "frozen alike";
  bond.ties.push_back(alike(Leg::lower_a, Leg::lower_b));
  return bond;
}

/// The identity on a site. Like the vertical bond, it need not be listed.
inline Bond solid_bond(double weight = 1, Place place = Place::site) {
  return {"solid", {alike(Leg::lower, Leg::upper)}, weight, {}, place};
}

/// 1 + `direction` σˣ, with a direction of ±1. It cuts a world line.
inline Bond broken_bond(double weight = 1, Place place = Place::site, int direction = 1) {
  return {
      "broken", {}, weight, [direction](Legs n) { return n.diagonal() ? 1 : direction; }, place};
}

}  // namespace meron
