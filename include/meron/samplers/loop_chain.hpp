/// @file
/// The state, and the measurement of closed loops, that all samplers of horizontal bonds share.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "meron/clusters/segments.hpp"
#include "meron/description/fermion_loop.hpp"
#include "meron/estimators/moments.hpp"
#include "meron/estimators/pair_profile.hpp"
#include "meron/samplers/loop_plan.hpp"
#include "meron/updates/bond_sweep.hpp"
#include "meron/updates/charge_tracker.hpp"
#include "meron/updates/loop_flip.hpp"
#include "meron/updates/loop_moves.hpp"

namespace meron::detail {

struct LoopChain {
  LoopChain(const LoopPlan& given, Random numbers)
      : plan(given),
        lines(plan.system.graph, time_axis(plan.system), plan.bonds),
        points(plan.model.points(lines)),
        weight(plan.model, points, lines.time()),
        merons(plan.sectors, plan.own_parts.merons),
        random(numbers),
        sweep_bonds(
            lines.graph(), lines.time(), [this](const Link& link) { return bond_weight(link); },
            candidate_boost()),
        charges(plan.model.action, plan.system.beta()),
        has_field(plan.has_field()),
        has_worms(plan.has_worms()),
        tracks_charges(plan.tracks_charges()),
        sums_charges(plan.sums_charges()),
        worms_give_pairs(has_worms && plan.model.moves_pairs()),
        wide_(plan.model.wide()),
        pair_mu_(plan.model.action.mu(plan.model.action.energies().full())),
        has_kinds_(plan.kinds.used() != std::vector{0U}) {}

  template <class Visit>
  void flip_loops(Visit visit) {
    flip(lines, points, weight, random, visit);
  }

  /// Flips all loops and shows them to the observer, if there is one. The bonds were sampled with
  /// the further weight e^{log_extra}.
  Snapshot flip_and_measure(Observer* observer, double log_extra = 0) {
    reweighting = {};
    charges.forget_loops();
    Moments pairs;
    flip_loops([&](VertexId start, const LoopTally& tally, Orientation flipped) {
      if (tracks_charges) charges.add_loop(tally, flipped.q, flipped.mean_q);
      const ScaledWeight g = weigh(start, tally);
      const double sampled = weight.sampled(tally.sum(), g, merons).value;
      if (g.value != sampled) reweighting.include(g.value / sampled);
      if (observer == nullptr) return;
      Cluster cluster = describe(start, tally, sampled);
      if (has_worms && std::abs(g.value) < light_loop_weight) cluster.role = Cluster::Role::light;
      if (!worms_give_pairs && plan.system.has_pairs) {
        const double integral = pair_integral(start, tally, cluster, -g.log_scale - log_extra);
        pairs.add(cluster.flips.weight, 0, integral / sampled);
      }
      observer->cluster(cluster);
      if (plan.system.needs.fermion_loops) {
        show_fermion_loop(*observer, start, tally, cluster, {sampled, g.log_scale});
      }
    });
    merons.set_count(reweighting.zeros());

    const System& system = plan.system;
    if (observer != nullptr && system.needs.bond_places) list_bond_places(lines, places_);
    Snapshot snapshot{
        .factor = std::exp(-log_extra),
        .merons = merons.count(),
        .pair_integral = pairs.take({}).second / (system.beta() * system.volume()),
        .bonds = has_kinds_ && observer != nullptr ? count_kinds() : lines.bond_counts(),
        .bond_places = places_};
    snapshot.weight = snapshot.factor * reweighting.value();
    const bool was_light = std::exchange(is_light, std::abs(reweighting.value()) < 0.5);
    snapshot.turned_light = is_light && !was_light;
    snapshot.absolute_weight =
        system.layers == 1 ? std::pow(merons.floor(), -merons.count()) : std::abs(snapshot.weight);
    if (observer != nullptr) add_action(snapshot);
    return snapshot;
  }

  /// g of the loop through the vertex `start`. It keeps the loop's words for `describe`.
  ScaledWeight weigh(VertexId start, const LoopTally& tally) {
    if (!wide_) std::ranges::copy(weight.words(tally.sum()), words_.begin());
    if (wide_) words_ = weight.words(sum_loop<WideLoopSum>(lines, points, start));
    return wide_ ? weight.of_words().g(words_, weight.sign(tally.sum())) : weight.g(tally.sum());
  }

  [[nodiscard]] Cluster describe(VertexId start, const LoopTally& tally, double sampled) {
    Cluster cluster = tally.cluster();
    cluster.sign = weight.sign(tally.sum());
    cluster.flips = weight.of_words().flips(words_, cluster.sign, sampled);
    cluster.field = weight.of_words().field(words_);
    if (plan.system.needs.segments) {
      segments_.clear();
      walk_loop(lines, start, SegmentCollector{&lines, &segments_});
      cluster.segments = segments_;
    }
    return cluster;
  }

  /// Tunes the floor, but not after the last sweep: `reweighting` must fit the floor in use.
  void tune_floor(std::uint64_t step) {
    if (step + 1 < plan.system.settings.warmup) merons.tune(step, std::abs(reweighting.value()));
  }

  void serialize(Archive& archive) {
    archive(random, lines, merons, reweighting, is_light, charges);
    if (archive.loading()) lines.expect_plaquettes();
  }

  const LoopPlan& plan;
  Worldlines lines;
  LoopPoints points;
  LoopWeight weight;
  Merons merons;
  Random random;
  BondSweep sweep_bonds;
  LoopFlip flip;
  Reweighting reweighting;  ///< Of all loops but the marked one; renewed by flip_and_measure.
  bool is_light = false;    ///< Whether it was below ½ after the last flip.
  ChargeTracker charges;
  bool has_field;
  bool has_worms;
  bool tracks_charges;
  bool sums_charges;
  bool worms_give_pairs;   ///< If not, Snapshot::pair_integral comes from the closed loops.
  double worms_shown = 0;  ///< See FermionLoop.

 private:
  /// `sampled` is scaled like g.
  [[gnu::noinline]] void show_fermion_loop(Observer& observer, VertexId start,
                                           const LoopTally& tally, const Cluster& cluster,
                                           ScaledWeight sampled) const {
    observer.fermion_loop({.lines = &lines,
                           .action = &plan.model.action,
                           .worms_shown = worms_shown,
                           .start = start,
                           .weight = cluster.flips.weight,
                           .whole = {words_, cluster.sign},
                           .sampled = sampled * weight.charge_weight(tally.sum().field())});
  }

  /// Shares the bonds out among the horizontal kinds of the model's set.
  std::span<const std::uint64_t> count_kinds() {
    kind_counts_ = {};
    auto place = places_.begin();
    lines.for_each_bond([&](VertexId bond) {
      const unsigned kind = plan.kinds.of(lines[bond]).draw(Legs{1, 1}.bits(), random);
      ++kind_counts_[kind];
      if (place != places_.end()) place++->kind = kind;
    });
    return kind_counts_;
  }

  /// ε times the eigenvalue λ of the link's bond operator P, for which P² = λP.
  [[nodiscard]] double step_action(const Link& link) const {
    return lines.time().epsilon() * plan.model.eigenvalue(link);
  }

  /// In discrete time, e^{εP} = 1 + (e^{ελ} - 1) P/λ.
  [[nodiscard]] double bond_weight(const Link& link) const {
    if (!lines.time().discrete()) return plan.model.rate(link);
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

  /// A loop's weight with a Δ† and a Δ anywhere on it, over that of its charges, times
  /// e^{log_factor}.
  [[nodiscard]] double pair_integral(VertexId start, const LoopTally& tally, const Cluster& cluster,
                                     double log_factor) const {
    if (!plan.model.moves_pairs()) {
      log_factor -= weight.of_words().full_even_action(words_);
    } else if (!has_field) {
      return ScaledWeight{cluster.length * cluster.length, log_factor}.unscaled();
    }
    PairProfile profile(lines, pair_mu_, plan.model.layers);
    walk_loop(lines, start, profile);
    return std::exp(profile.log_integral() - log_cosh(weight.charge_action(tally.sum().field())) +
                    log_factor);
  }

  bool wide_;
  std::array<double, 2 + WideLoopSum::extra_words> words_{};
  CompactTable pair_mu_;  // μ_i of the flips ±(+, …, +)
  bool has_kinds_;
  std::array<std::uint64_t, max_bond_kinds> kind_counts_{};

  // For the estimators that need them.
  std::vector<BondPlace> places_;
  std::vector<Segment> segments_;
};

}  // namespace meron::detail
