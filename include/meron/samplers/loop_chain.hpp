/// @file
/// The state, and the measurement of closed loops, that all samplers of horizontal bonds share.
#pragma once

#include <cmath>
#include <cstdint>
#include <utility>

#include "meron/estimators/moments.hpp"
#include "meron/estimators/pair_profile.hpp"
#include "meron/samplers/loop_plan.hpp"
#include "meron/updates/bond_sweep.hpp"
#include "meron/updates/charge_tracker.hpp"
#include "meron/updates/loop_flip.hpp"
#include "meron/updates/loop_moves.hpp"

namespace meron::detail {

template <MeronCounter Merons>
struct LoopChain {
  explicit LoopChain(LoopPlan&& loop_plan)
      : plan(std::move(loop_plan)),
        lines(plan.system.graph, time_axis(plan.system), plan.bonds),
        points(lines, plan.model.mu),
        weight(plan.model, points, lines.time()),
        merons(plan.sectors),
        random(plan.system.settings.seed, plan.system.settings.stream),
        sweep_bonds(
            lines.graph(), lines.time(), [this](const Link& link) { return bond_weight(link); },
            candidate_boost()),
        has_field(plan.has_field()),
        has_worms(plan.has_worms()),
        tracks_charges(plan.tracks_charges()),
        counts_contacts(plan.counts_contacts()),
        sums_charges(plan.sums_charges()) {}

  template <class Visit>
  void flip_loops(Visit visit) {
    flip(lines, points, weight, random, counts_contacts ? &labels : nullptr, visit);
  }

  /// Flips all loops and shows them to the observer, if there is one. The bonds were sampled with
  /// the further weight e^{log_extra}.
  Snapshot flip_and_measure(Observer* observer, double log_extra = 0) {
    reweighting = {};
    charges.forget_loops();
    Moments pairs;
    flip_loops([&](VertexId start, const LoopTally& tally, Orientation flipped) {
      if (tracks_charges) charges.add_loop(tally, flipped.q, flipped.mean_q);
      const ScaledWeight g = weight.g(tally.sum());
      const double sampled = weight.sampled(tally.sum(), g, merons).value;
      if (g.value != sampled) reweighting.include(g.value / sampled);
      if (observer == nullptr) return;
      Cluster cluster = describe(tally, sampled);
      if (has_worms && std::abs(g.value) < light_loop_weight) cluster.role = Cluster::Role::light;
      if (!has_worms && plan.system.has_pairs) {
        const double integral = pair_integral(start, tally, cluster, -g.log_scale - log_extra);
        pairs.add(cluster.flips.weight, 0, integral / sampled);
      }
      observer->cluster(cluster);
    });
    merons.set_count(reweighting.zeros());

    const System& system = plan.system;
    Snapshot snapshot{.factor = std::exp(-log_extra),
                      .merons = merons.count(),
                      .pair_integral = pairs.take({}).second / (system.beta() * system.volume()),
                      .bonds = lines.bond_counts()};
    snapshot.weight = snapshot.factor * reweighting.value();
    const bool was_light = std::exchange(is_light, std::abs(reweighting.value()) < 0.5);
    snapshot.turned_light = is_light && !was_light;
    snapshot.absolute_weight =
        system.layers == 1 ? std::pow(merons.floor(), -merons.count()) : std::abs(snapshot.weight);
    if (observer != nullptr) add_action(snapshot);
    return snapshot;
  }

  [[nodiscard]] Cluster describe(const LoopTally& tally, double sampled) const {
    Cluster cluster = tally.cluster();
    if (!plan.model.fermionic) cluster.sign = 1;
    cluster.flips = weight.flips(tally.sum(), sampled);
    return cluster;
  }

  /// Tunes the floor, but not after the last sweep: `reweighting` must fit the floor in use.
  void tune_floor(std::uint64_t step) {
    if (step + 1 < plan.system.settings.warmup) merons.tune(step, std::abs(reweighting.value()));
  }

  void serialize(Archive& archive) {
    archive(random, lines, merons, reweighting, is_light, charges);
  }

  LoopPlan plan;
  Worldlines lines;
  LoopPoints points;
  LoopWeight weight;
  Merons merons;
  Random random;
  BondSweep sweep_bonds;
  LoopFlip flip;
  LoopLabels labels;
  Reweighting reweighting;  ///< Of all loops but the marked one; renewed by flip_and_measure.
  bool is_light = false;    ///< Whether it was below ½ after the last flip.
  ChargeTracker charges;
  bool has_field;
  bool has_worms;
  bool tracks_charges;
  bool counts_contacts;
  bool sums_charges;

 private:
  /// ε times the eigenvalue λ of the link's bond operator P, for which P² = λP.
  [[nodiscard]] double step_action(const Link& link) const {
    return lines.time().epsilon() * link.coupling * plan.eigenvalue();
  }

  /// In discrete time, e^{εP} = 1 + (e^{ελ} - 1) P/λ.
  [[nodiscard]] double bond_weight(const Link& link) const {
    if (!lines.time().discrete()) return plan.model.rate * link.coupling;
    return std::ldexp(std::expm1(step_action(link)), -plan.model.layers);
  }

  /// A bond that splits off a neutral loop gains a factor g, and one that joins it loses that.
  [[nodiscard]] double candidate_boost() const { return std::max(1.0, 0.7 * weight.neutral()); }

  void add_action(Snapshot& snapshot) const {
    if (!lines.time().discrete()) {
      snapshot.action = static_cast<double>(lines.bonds());
      snapshot.action_curvature = -snapshot.action;
      return;
    }
    lines.for_each_bond([&](VertexId bond) {
      const double a = step_action(lines.graph().links()[lines[bond].link()]);
      const double slope = -a / std::expm1(-a);  // a ∂/∂a ln(e^a - 1)
      snapshot.action += slope;
      snapshot.action_curvature += slope * (a - slope);
    });
  }

  /// A loop's weight with a Δ† and a Δ anywhere on it, over 2 cosh(NΦ/2), times e^{log_factor}.
  [[nodiscard]] double pair_integral(VertexId start, const LoopTally& tally, const Cluster& cluster,
                                     double log_factor) const {
    if (!has_field) {
      return ScaledWeight{cluster.length * cluster.length, log_factor}.unscaled();
    }
    PairProfile profile(lines, points, weight);
    walk_loop(lines, start, profile);
    return std::exp(profile.log_integral(tally.sum().field()) + log_factor);
  }
};

}  // namespace meron::detail
