/// @file
/// The meron-cluster algorithm for any bond set: a sweep over all bonds, then a flip of all
/// clusters.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "meron/clusters/cluster_sums.hpp"
#include "meron/merons/configuration_sign.hpp"
#include "meron/samplers/bond_set_plan.hpp"
#include "meron/samplers/sampler.hpp"
#include "meron/updates/bond_set_moves.hpp"
#include "meron/updates/bond_sweep.hpp"
#include "meron/updates/site_sweep.hpp"

namespace meron::detail {

/// It samples |weight| pⁿ for n merons. No flip changes that, so each cluster flips with odds 1:1.
template <MeronCounter Merons>
class BondSetSampler final : public Sampler {
 public:
  explicit BondSetSampler(BondSetPlan&& plan)
      : plan_(std::move(plan)),
        lines_(plan_.system.graph, time_axis(plan_.system), plan_.bonds),
        labels_(lines_, plan_.kinds, plan_.weights.used()),
        merons_(plan_.sectors),
        random_(plan_.system.settings.seed, plan_.system.settings.stream),
        sweep_plaquettes_(lines_.graph(), lines_.time(),
                          [this](const Link& link) { return plan_.weights.largest(link); }),
        sums_(lines_.graph()) {
    relabel([](std::span<const Stretch>, bool) {});
  }

  void warm_up(std::uint64_t step) override {
    update_bonds();
    relabel([this](std::span<const Stretch> stretches, bool) { flip_at_random(stretches); });
    if (plan_.weighs_merons()) merons_.tune(step, merons_.count() == 0 ? 1 : 0);
  }

  void sweep(Observer& observer) override {
    update_bonds();
    const bool along_field = system().settings.method == Method::broken_bonds;
    const int sign = plan_.has_signs && !along_field ? configuration_sign(lines_, plan_.kinds) : 1;
    relabel([&](std::span<const Stretch> stretches, bool meron) {
      observer.cluster(along_field ? describe_along_field(stretches, meron)
                                   : describe(stretches, meron));
      flip_at_random(stretches);
    });
    const int merons = merons_.count();
    left_uncancelled_ = left_uncancelled_ || (plan_.finds_merons() && merons == 0 && sign < 0);
    const Action action = plan_.weights.action(lines_, !along_field);
    observer.configuration({.weight = merons == 0 ? sign : 0.0,
                            .factor = static_cast<double>(sign),
                            .absolute_weight = std::pow(merons_.sampled(0.0), -merons),
                            .merons = merons,
                            .action = action.slope,
                            .action_curvature = action.curvature,
                            .bonds = lines_.bond_counts()});
  }

  void serialize(Archive& archive) override {
    archive(random_, lines_, merons_, left_uncancelled_);
    if (!archive.loading()) return;
    lines_.for_each_bond([&](VertexId id) {
      const Vertex& bond = lines_[id];
      Archive::expect(plan_.weights.of(bond).has(bond.kind()) &&
                          plan_.kinds[bond.kind()].fits(leg_bits(lines_, bond)),
                      "a bond is not of this bond set");
    });
    relabel([](std::span<const Stretch>, bool) {});
  }

  [[nodiscard]] const System& system() const override { return plan_.system; }
  [[nodiscard]] const Worldlines& worldlines() const override { return lines_; }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    if (!left_uncancelled_) return {};
    return {
        "the bond set fails meron condition 2 on this lattice: some negative configurations have "
        "no meron. Their sign is included, but it can make the errors large"};
  }

 private:
  /// Sweeps between two renumberings of the bonds. It affects the speed only.
  static constexpr unsigned compaction_interval = 8;

  void update_bonds() {
    BondSetMoves moves(lines_, plan_.kinds, plan_.weights,
                       plan_.weighs_merons() ? &labels_ : nullptr, merons_, random_);
    sweep_plaquettes_(lines_, random_, moves);
    for (Site site = 0; site < lines_.graph().sites(); ++site) {
      sweep_site_bonds(lines_, random_, moves, site, plan_.weights.of_site(site).largest());
    }
    if (++since_compaction_ == compaction_interval) {
      since_compaction_ = 0;
      lines_.compact();
    }
  }

  template <class Visit>
  void relabel(Visit visit) {
    int merons = 0;
    labels_.relabel(plan_.finds_merons(), [&](std::span<const Stretch> stretches, bool meron) {
      merons += meron ? 1 : 0;
      visit(stretches, meron);
    });
    merons_.set_count(merons);
  }

  void flip_at_random(std::span<const Stretch> stretches) {
    if (!random_.coin()) return;
    for (const Stretch stretch : stretches) lines_[stretch / 2].flip(stretch & 1);
  }

  /// Relative to the present occupations, whose sign is Snapshot::factor. Plain reweighting does
  /// not sum over flips.
  Cluster describe(std::span<const Stretch> stretches, bool meron) {
    Cluster cluster = sums_(lines_, stretches, [this](Stretch stretch) {
      return lines_[stretch / 2].occupied(stretch & 1) ? 1 : -1;
    });
    if (system().settings.method == Method::reweight) cluster.flips.mean = 1;
    if (meron) {
      cluster.sign = -1;
      cluster.flips = {.weight = 0, .mean = 1 / merons_.sampled(0.0), .square = 0};
    }
    return cluster;
  }

  /// For broken bonds, q is the spin along the field. Measuring it cuts the cluster once more. On a
  /// string with both ends on one sublattice, a cut on that sublattice doubles the weight and one
  /// on the other makes two merons, so q is fixed at +1 there and -1 here. A closed loop has either
  /// orientation, and no cut gets rid of a meron.
  Cluster describe_along_field(std::span<const Stretch> stretches, bool meron) {
    int even_charge = 0;
    for (const Stretch stretch : stretches) {
      const Vertex& lower = lines_[stretch / 2];
      const Vertex& upper = lines_[lower.above[stretch & 1]];
      const auto is_end = [](const Vertex& v) { return !v.is_plaquette() && !v.is_boundary(); };
      if (!is_end(lower) && !is_end(upper)) continue;
      even_charge = ((stretch & 1) == 0) == (plan_.field > 0) ? 1 : -1;
      break;
    }
    const int q = even_charge < 0 ? -1 : 1;
    Cluster cluster = sums_(lines_, stretches, [q](Stretch s) { return (s & 1) == 0 ? q : -q; });
    cluster.field = system().beta() * plan_.field * cluster.charge;
    cluster.winding = {};
    cluster.sign = meron ? -1 : 1;
    cluster.flips.mean = even_charge == 0 ? 0 : 1;
    if (meron) cluster.flips = {.weight = 0, .mean = 0, .square = 0};
    return cluster;
  }

  BondSetPlan plan_;
  Worldlines lines_;
  MeronLabels labels_;
  Merons merons_;
  Random random_;
  BondSweep sweep_plaquettes_;
  ClusterSums sums_;
  bool left_uncancelled_ = false;
  unsigned since_compaction_ = 0;
};

}  // namespace meron::detail
