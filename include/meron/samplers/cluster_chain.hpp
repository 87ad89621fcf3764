/// @file
/// The state and the bond sweep that all samplers of general bonds share.
#pragma once

#include <span>
#include <vector>

#include "meron/clusters/cluster_sums.hpp"
#include "meron/samplers/cluster_plan.hpp"
#include "meron/samplers/compaction.hpp"
#include "meron/updates/bond_set_moves.hpp"
#include "meron/updates/bond_sweep.hpp"
#include "meron/updates/site_sweep.hpp"

namespace meron::detail {

struct ClusterChain {
  ClusterChain(const ClusterPlan& given, Random numbers)
      : plan(given),
        lines(plan.system.graph, time_axis(plan.system), plan.bonds),
        labels(lines, plan.kinds, plan.weights.used()),
        merons(plan.sectors, plan.own_parts.merons),
        random(numbers),
        sweep_plaquettes(lines.graph(), lines.time(),
                         [this](const Link& link) { return plan.weights.largest(link); }),
        sums(lines.graph(), plan.system.needs.segments) {}

  /// `weighted` is needed if the plan weighs clusters. A `relabel` must follow.
  void update_bonds(WeightedClusters* weighted = nullptr) {
    BondSetMoves moves(lines, plan.kinds, plan.weights, plan.needs_labels() ? &labels : nullptr,
                       merons, random, weighted);
    sweep_plaquettes(lines, random, moves);
    for (Site site = 0; site < lines.graph().sites(); ++site) {
      sweep_site_bonds(lines, random, moves, site, plan.weights.of_site(site).largest());
    }
    compaction(lines, plan.has_worms());
  }

  /// Traces all clusters, counts the merons, and calls `visit(stretches, is_meron)` for each.
  template <class Visit>
  void relabel(Visit visit) {
    int count = 0;
    labels.relabel(plan.finds_merons(), [&](std::span<const Stretch> stretches, bool meron) {
      count += meron ? 1 : 0;
      visit(stretches, meron);
    });
    merons.set_count(count);
  }

  void flip(std::span<const Stretch> stretches) {
    for (const Stretch stretch : stretches) lines[stretch / 2].flip(stretch & 1);
  }

  [[nodiscard]] std::span<const BondPlace> bond_places() {
    if (plan.system.needs.bond_places) list_bond_places(lines, places);
    return places;
  }

  /// A `relabel` must follow loading.
  void serialize(Archive& archive) {
    archive(random, lines, merons, left_uncancelled);
    if (!archive.loading()) return;
    lines.for_each_bond([&](VertexId id) {
      const Vertex& bond = lines[id];
      Archive::expect(plan.weights.of(bond).has(bond.kind()) &&
                          plan.kinds[bond.kind()].fits(leg_bits(lines, bond)),
                      "a bond is not of this bond set");
    });
  }

  const ClusterPlan& plan;
  Worldlines lines;
  MeronLabels labels;
  Merons merons;
  Random random;
  BondSweep sweep_plaquettes;
  ClusterSums sums;
  std::vector<BondPlace> places;
  Compaction compaction;
  bool left_uncancelled = false;  ///< Whether a negative configuration had no meron.
};

}  // namespace meron::detail
