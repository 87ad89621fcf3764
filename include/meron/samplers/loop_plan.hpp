/// @file
/// How a model of horizontal bonds is sampled: the method, the floor and the memory.
#pragma once

#include <cmath>
#include <string_view>
#include <utility>

#include "meron/description/loop_model.hpp"
#include "meron/samplers/plan.hpp"

namespace meron::detail {

struct LoopPlan {
  System system;
  LoopModel model;
  SectorOptions sectors{};
  double bonds = 0;  ///< A bound on the mean number of bonds.
  double bytes = 0;

  [[nodiscard]] bool has_field() const { return model.largest_mu() > 0; }
  [[nodiscard]] bool has_worms() const {
    return system.settings.method == Method::worm && (has_field() || system.follows_head);
  }
  /// Whether a ChargeTracker helps: the field must hold loops that wind round time in one
  /// orientation. With U > 0 long loops carry spin, and their charge says nothing of the particles.
  [[nodiscard]] bool tracks_charges() const {
    return has_worms() && model.U <= 0 && model.layers * system.beta() * model.largest_mu() >= 2;
  }
  /// Whether contact_control holds, and the lattice is large enough to pay for it.
  [[nodiscard]] bool counts_contacts() const {
    return !model.fermionic && !has_field() && !has_worms() && system.settings.time_steps == 0 &&
           bonds > 4000;
  }
  /// Whether the bond sweep sums over the charges. With U > 0 they would freeze the spins.
  [[nodiscard]] bool sums_charges() const {
    return has_field() && (model.U > 0 || system.settings.method != Method::worm);
  }
  [[nodiscard]] bool needs_lengths() const { return model.U != 0 || sectors.by_length; }
  /// The largest eigenvalue of a link's bond operator, for a coupling of 1.
  [[nodiscard]] double eigenvalue() const { return std::ldexp(model.rate, model.layers); }
};

/// The floor for loops whose weight varies smoothly.
inline SectorOptions light_loop_options(const LoopPlan& plan) {
  const LoopModel& model = plan.model;
  // With U = 0 and uniform μ a loop is either weightless, and the worm measures it, or at least as
  // heavy as a meron that winds once.
  const double x = std::exp(-plan.system.beta() * model.largest_mu());
  const double lightest = std::pow(1 - x, model.layers) / (1 + std::pow(x, model.layers));
  const bool gapped = model.U == 0 && model.uniform_mu() && lightest > 0.1;
  if (!model.fermionic || (gapped && plan.has_worms())) return {.max_merons = all_merons};
  // The floor has a lower bound, since a worm on a light loop passes its tail 1/floor times.
  const double guess = 1 / (4 + (plan.system.beta() * plan.system.volume()));
  return {.floor = guess,
          .max_merons = all_merons,
          .target = 0.8,
          .smallest_floor = guess / 4,
          .largest_floor = 0.25,
          .rises_fast = true,  // the guess is far too low on most lattices
          // Worms find long light loops anyway, and a forest at U = 0 is faster without lengths.
          .by_length =
              !plan.has_worms() && (model.U != 0 || plan.system.settings.method == Method::bridge)};
}

inline void choose_loop_method(System& system, const LoopModel& model, std::string_view name) {
  Settings& settings = system.settings;
  if (model.fermionic && model.layers == 1) {
    return choose_method(settings, name, {Method::meron_sectors, Method::reweight});
  }
  if (settings.time_steps > 0 && (model.largest_mu() > 0 || system.follows_head)) {
    if (settings.method == Method::worm) {
      refuse("method = worm needs continuous time here; leave out time-steps = ",
             settings.time_steps, ", or use method = bridge");
    }
    if (settings.method == Method::automatic) settings.method = Method::bridge;
  }
  if (!model.fermionic) {  // Broken bonds never come here, but the message should offer them.
    return choose_method(settings, name,
                         {Method::worm, Method::bridge, Method::reweight, Method::broken_bonds});
  }
  choose_method(settings, name, {Method::worm, Method::bridge, Method::reweight});
}

/// @throws InputError
inline LoopPlan plan_loops(System system, LoopModel model, std::string_view name) {
  check(system.settings);
  choose_loop_method(system, model, name);
  const double couplings = total_coupling(system.graph);
  system.layers = model.layers;
  system.U = model.U;
  system.has_pairs = !model.fermionic || model.layers % 2 == 0;
  system.constant_energy = (model.link_energy * couplings) - (model.U * system.volume() / 4);
  for (const double mu : model.mu) system.constant_energy -= model.filling * mu;
  system.reports_sign = model.U > 0 && model.U < 2 * model.largest_mu();

  LoopPlan plan{std::move(system), std::move(model)};
  const double beta = plan.system.beta();
  const bool weighs_one_or_zero = plan.model.fermionic && plan.model.layers == 1;
  plan.sectors = weighs_one_or_zero ? meron_sector_options(plan.system) : light_loop_options(plan);
  if (weighs_one_or_zero && plan.sectors.target != 0) {
    plan.sectors.by_length = true;
    plan.sectors.floor = 1 / plan.system.volume();
  }
  // Elsewhere merons are heavy, or their pairs drown in the noise of other loops.
  const double detuning = beta * std::max(plan.model.largest_mu(), std::abs(plan.model.U));
  plan.system.needs_light_pairs = plan.model.layers == 2 && detuning > 0 && detuning < 0.2;
  plan.bonds = beta * couplings * plan.eigenvalue();
  const bool mixes_fast =
      plan.tracks_charges() && plan.model.layers <= 2 && plan.model.uniform_mu();
  plan.bytes = reserve(plan.system, plan.bonds, mixes_fast);

  // Positions are rounded to ticks, an error of the order of `detuning` over 2³¹.
  if (detuning > 1e6) {
    refuse("beta times mu, U or field = ", detuning,
           " is beyond the resolution of imaginary time; ", "keep it below 1e6");
  }
  if (const int steps = plan.system.settings.time_steps; steps > 0) {
    for (const Link& link : plan.system.graph.links()) {
      if (beta / steps * link.coupling * plan.eigenvalue() < 300) continue;
      refuse("time-steps = ", steps, " is so coarse at beta = ", beta,
             " that the bond weights overflow; use more steps");
    }
  }
  return plan;
}

}  // namespace meron::detail
