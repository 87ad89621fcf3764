/// @file
/// How a model of horizontal bonds is sampled: the floor and the memory.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <string>
#include <utility>

#include "meron/samplers/facts.hpp"
#include "meron/samplers/plan.hpp"
#include "meron/samplers/sampler.hpp"
#include "meron/samplers/sign_verdict.hpp"

namespace meron::detail {

struct LoopPlan : MethodPlan {
  LoopModel model;
  BondWeights kinds;  ///< Their rates, for Snapshot::bonds. On the world lines all are of kind 0.

  [[nodiscard]] bool has_field() const { return model.largest_mu() > 0; }
  [[nodiscard]] bool loops_weigh_one() const { return !model.fermionic && model.layers == 1; }
  [[nodiscard]] bool has_worms() const {
    return system.settings.method == Method::worm && (has_field() || system.follows_head);
  }
  /// Whether a ChargeTracker helps: the field must hold loops that wind round time in one
  /// orientation. If another pair of flips takes the long loops, as the spin does with U > 0, their
  /// charge says nothing of the particles.
  [[nodiscard]] bool tracks_charges() const {
    return has_worms() && !model.action.has_rival() && holds_charges(system, model.action);
  }
  /// Whether the worms renew most bonds themselves and make most of the progress. They then get a
  /// larger share of a sweep, if pairs are measured. Bonds are cheap to sweep if all loops weigh 1,
  /// or if there are few.
  [[nodiscard]] bool favours_worms() const {
    return system.needs.pair_integral && tracks_charges() && !loops_weigh_one() && bonds > 1000;
  }
  /// Whether the bond sweep sums over the charges. They would freeze a rival pair of flips.
  [[nodiscard]] bool sums_charges() const {
    return has_field() && (model.action.has_rival() || system.settings.method != Method::worm);
  }
  [[nodiscard]] SumKind sum_kind() const {
    if (model.wide()) return SumKind::wide;
    return model.action.needs_lengths() || sectors.by_length ? SumKind::length : SumKind::no_length;
  }
};

/// Whether μ varies so much that the fields Φ of most loops lie well away from 0.
inline bool scatters_fields(const LoopPlan& plan) {
  const Graph& graph = plan.system.graph;
  double steps = 0;
  for (const Link& link : graph.links()) {
    steps += std::abs(plan.model.mu[link.a] - plan.model.mu[link.b]);
  }
  return plan.system.beta() * steps > 2 * static_cast<double>(graph.links().size());
}

/// The floor for loops whose weight varies smoothly.
inline SectorOptions light_loop_options(const LoopPlan& plan) {
  const LoopModel& model = plan.model;
  // With a uniform μ alone a loop is either weightless, and the worm measures it, or at least as
  // heavy as a meron that winds once.
  const double x = std::exp(-plan.system.beta() * model.largest_mu());
  const double lightest = std::pow(1 - x, model.layers) / (1 + std::pow(x, model.layers));
  const bool gapped = model.layers % 2 == 0 && model.action.energies().is_chemical_potential() &&
                      model.uniform_mu() && lightest > 0.1;
  // The worm measures one such loop at a time, which is not enough for higher moments.
  const bool worm_suffices = gapped && plan.has_worms() && plan.system.needs.merons <= 2;
  if (!model.fermionic || worm_suffices) return {.max_merons = all_merons};
  SectorOptions options = floor_options(plan.system);
  // A loop is then light only by accident, and the floor would add more noise than it takes away.
  if (model.layers % 2 == 0 && plan.tracks_charges() && scatters_fields(plan))
    options.target = 0.95;
  // Worms find long light loops anyway, and a forest is faster without lengths. But they supply
  // only terms of one loop, and an odd number of layers has large terms of two.
  const bool has_lengths =
      model.action.needs_lengths() || plan.system.settings.method == Method::bridge;
  options.by_length = plan.has_worms() ? model.layers % 2 != 0 && plan.has_field() : has_lengths;
  return options;
}

inline std::string loop_sampler_name(const LoopPlan& plan) {
  if (plan.system.settings.method == Method::bridge) return "loops with the paper's bridges";
  std::string name =
      plan.loops_weigh_one() ? "loops of weight 1" : "weighted loops in the loop index";
  if (plan.system.counts_merons) name += ", in sectors of merons";
  if (!plan.has_worms()) return name;
  name += ", and a worm along the flip (";
  for (int layer = 0; layer < plan.model.layers; ++layer) {
    name += ((plan.model.action.dominant() >> layer) & 1) != 0 ? '+' : '-';
  }
  return name + ")";
}

inline void warn_of_loop_method(LoopPlan& plan) {
  System& system = plan.system;
  if (system.settings.method == Method::reweight && plan.has_field()) {
    system.plan.warnings.emplace_back(
        "method = reweight can freeze in a field and then gives wrong values with small error "
        "bars; use method = auto for results");
  }
  // An estimator that follows pairs may have taken the worm from the flip that needs it.
  const unsigned dominant = dominant_flip(plan.model.action.energies(), false);
  if (dominant == plan.model.action.dominant()) return;
  for (const double mu : plan.model.action.mu(dominant)) {
    if (system.layers * system.beta() * std::abs(mu) > 1) return warn_of_freezing(system);
  }
}

/// @throws InputError
inline std::shared_ptr<MethodPlan> plan_loops(const Facts& facts, System system) {
  const Description& model = facts.model;
  LoopPlan plan{{std::move(system)}, *facts.loops, facts.rates};
  plan.system.shows_open_loops = plan.system.needs.fermion_loops && plan.has_worms() &&
                                 plan.has_field() &&
                                 follows(facts.settings.defaults, Release::v1_2);
  plan.since = plan.system.shows_open_loops ? Release::v1_2 : loops_since(facts.request.bare);
  plan.system.has_pairs = !plan.model.fermionic || plan.model.layers % 2 == 0;

  if (plan.model.fermionic && model.weighs_one_or_zero()) {
    judge_meron_signs(plan.system, facts.bonds);
    plan.sectors = meron_sector_options(plan.system);
    plan.sectors.by_length = plan.sectors.target != 0;
    if (plan.sectors.by_length) plan.sectors.floor = 1 / plan.system.volume();
  } else {
    judge_weighted_signs(plan.system, model, facts.kinds, facts.bonds,
                         facts.settings.method != Method::automatic);
    plan.sectors = light_loop_options(plan);
  }
  // Elsewhere merons are heavy, or their pairs drown in the noise of other loops.
  const double beta = plan.system.beta();
  const double detuning = beta * model.energies->scale();
  plan.system.needs_light_pairs =
      plan.model.fermionic && plan.model.layers == 2 && detuning > 0 && detuning < 0.2;

  double eigenvalues = 0;
  double largest = 0;
  for (const Link& link : plan.system.graph.links()) {
    eigenvalues += plan.model.eigenvalue(link);
    largest = std::max(largest, plan.model.eigenvalue(link));
  }
  plan.bonds = beta * eigenvalues;
  const bool mixes_fast =
      plan.tracks_charges() && plan.model.layers <= 2 && plan.model.uniform_mu();
  reserve(plan.system, plan.bonds, mixes_fast ? Mixing::fast : Mixing::by_method);
  if (const int steps = plan.system.settings.time_steps;
      steps > 0 && beta / steps * largest >= 300) {
    refuse("time-steps = ", steps, " is so coarse at beta = ", beta,
           " that the bond weights overflow; use more steps");
  }
  plan.system.plan.sampler = loop_sampler_name(plan);
  warn_of_loop_method(plan);
  return std::make_shared<LoopPlan>(std::move(plan));
}

}  // namespace meron::detail
