/// @file
/// The Heisenberg model with its field along x, where broken bonds carry it.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>

#include "meron/samplers/cluster_chain.hpp"
#include "meron/samplers/sampler.hpp"

namespace meron::detail {

/// It samples pⁿ for n merons. No flip changes that, so each cluster flips with odds 1:1.
class BrokenBondSampler final : public Sampler {
 public:
  BrokenBondSampler(const ClusterPlan& plan, Random random) : chain_(plan, random) { relabel(); }

  void warm_up(std::uint64_t step) override {
    update(nullptr);
    if (chain_.plan.needs_labels()) chain_.merons.tune(step, chain_.merons.count() == 0 ? 1 : 0);
  }

  void sweep(Observer& observer) override {
    update(&observer);
    const int merons = chain_.merons.count();
    // The clusters carry the field's energy, so the broken bonds do not count.
    const Action action = chain_.plan.weights.action(chain_.lines, false);
    observer.configuration({.weight = merons == 0 ? 1.0 : 0.0,
                            .absolute_weight = std::pow(chain_.merons.sampled(0.0), -merons),
                            .merons = merons,
                            .action = action.slope,
                            .action_curvature = action.curvature,
                            .bonds = chain_.lines.bond_counts(),
                            .bond_places = chain_.bond_places()});
  }

  void serialize(Archive& archive) override {
    archive(chain_);
    if (archive.loading()) relabel();
  }

  [[nodiscard]] const Worldlines& worldlines() const override { return chain_.lines; }

 private:
  void relabel() {
    chain_.relabel([](std::span<const Stretch>, bool) {});
  }

  void update(Observer* observer) {
    chain_.update_bonds();
    chain_.relabel([&](std::span<const Stretch> stretches, bool meron) {
      if (observer != nullptr) observer->cluster(describe(stretches, meron));
      if (chain_.random.coin()) chain_.flip(stretches);
    });
  }

  /// Here q is the spin along the field. Measuring it cuts the cluster once more. On a string with
  /// both ends on one sublattice, a cut on that sublattice doubles the weight and one on the other
  /// makes two merons, so q is fixed at +1 there and -1 here. A closed loop has either orientation,
  /// and no cut gets rid of a meron.
  Cluster describe(std::span<const Stretch> stretches, bool meron) {
    const Worldlines& lines = chain_.lines;
    int even_charge = 0;
    for (const Stretch stretch : stretches) {
      const Vertex& lower = lines[stretch / 2];
      const Vertex& upper = lines[lower.above[stretch & 1]];
      const auto is_end = [](const Vertex& v) { return !v.is_plaquette() && !v.is_boundary(); };
      if (!is_end(lower) && !is_end(upper)) continue;
      even_charge = ((stretch & 1) == 0) == (chain_.plan.field > 0) ? 1 : -1;
      break;
    }
    const int q = even_charge < 0 ? -1 : 1;
    Cluster cluster =
        chain_.sums(lines, stretches, [q](Stretch s) { return (s & 1) == 0 ? q : -q; });
    cluster.field = chain_.plan.system.beta() * chain_.plan.field * cluster.charge;
    cluster.winding = {};
    cluster.sign = meron ? -1 : 1;
    FlipSums& flips = cluster.flips;
    flips.mean = even_charge == 0 ? 0 : 1;
    if (meron) flips = {.weight = 0, .mean = 0, .square = 0};
    flips.odd_action = -cluster.field * flips.mean / 2;
    flips.odd_action_square = flips.action_square =
        flips.square * cluster.field * cluster.field / 4;
    return cluster;
  }

  ClusterChain chain_;
};

}  // namespace meron::detail
