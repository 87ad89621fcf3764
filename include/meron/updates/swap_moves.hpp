/// @file
/// The moves of two replicas: their bonds, and the swaps of a site between them.
///
/// A swap exchanges the ends of the site's two world lines at τ = 0. Like a bond, it splits one
/// loop or joins two. Both moves sum over the charges, which must be redrawn before the next worm.
///
/// Balance: a bond gets the Metropolis step of a BondSweep, with the sampled weights of the loops.
/// A swap is drawn from its exact distribution given all else, with their true weights.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "meron/clusters/loop_forest.hpp"
#include "meron/description/loop_weight.hpp"
#include "meron/merons/reweighting.hpp"
#include "meron/support/random.hpp"

namespace meron::detail {

/// A BondRule for a LoopForest. It keeps the chain's Reweighting up to date.
template <class Forest>
class SwapMoves {
 public:
  template <class Chain>
  SwapMoves(Chain& chain, Forest& loops)
      : window(0, chain.lines.time().period()),
        loops_(&loops),
        points_(&chain.points),
        weight_(&chain.weight),
        merons_(&chain.merons),
        reweighting_(&chain.reweighting),
        random_(&chain.random) {}

  bool try_insert(const Gap& gap, double odds) {
    if (!accepts(loops_->probe(gap), odds)) return false;
    loops_->insert(gap);
    return true;
  }
  bool try_erase(VertexId bond, double odds) {
    if (!accepts(loops_->probe(bond), 1 / odds)) return false;
    loops_->erase(bond);
    return true;
  }

  /// A swap has the further weight `odds`. Returns the probability that it had. The present
  /// configuration must have a true weight other than 0.
  double draw_swap(Site site, Site twin, double odds) {
    const Probe probe = loops_->probe_ends(site, twin);
    const Split split = weigh(probe);
    const double one = std::abs(split.ratios[2]);
    const double two = split.sampled * std::abs(split.ratios[0] * split.ratios[1]);
    const bool swapped = points_->periodic(site);
    const double odds_against = (probe.splits != swapped ? one / two : two / one) / odds;
    const double chance = 1 / (1 + odds_against);
    if ((random_->uniform() < chance) != swapped) {
      reweight(split, probe.splits);
      loops_->exchange_ends(site, twin);
      points_->toggle_boundary(site);
    }
    return chance;
  }

  std::pair<Tick, Tick> window;

 private:
  using Sum = typename Forest::Sum;
  using Probe = typename Forest::Probe;

  /// No bit of it depends on which of its two loops a probe knows.
  struct Split {
    double sampled;  // the weight of two loops over that of one
    // The true over the sampled weights: of the two in rising order, then of the one.
    std::array<double, 3> ratios{1, 1, 1};
  };

  /// A neutral loop leaves the other's weight as it is.
  [[nodiscard]] Split neutral() const { return {2 * weight_->neutral()}; }

  [[nodiscard, gnu::always_inline]] Split weigh(const Probe& probe) const {
    return probe.sum == Sum::both_corners() ? neutral() : weigh_both(probe);
  }

  [[nodiscard, gnu::noinline]] Split weigh_both(const Probe& probe) const {
    const Sum other = loops_->other(probe);
    if (other == Sum::both_corners()) return neutral();
    const Sum joined = probe.sum + other + Sum::both_corners();
    const auto [first, first_ratio] = weigh(probe.sum);
    const auto [second, second_ratio] = weigh(other);
    const auto [whole, ratio] = weigh(joined);
    const auto charges = [this](const Sum& loop) { return weight_->charge_weight(loop.field()); };
    const ScaledWeight of_charges = probe.sum.field() == 0 || other.field() == 0
                                        ? ScaledWeight{2}
                                        : charges(probe.sum) * charges(other) / charges(joined);
    return {(first * second / whole * of_charges).unscaled(),
            {std::min(first_ratio, second_ratio), std::max(first_ratio, second_ratio), ratio}};
  }

  /// The sampled g, and the true one over that.
  [[nodiscard, gnu::always_inline]] std::pair<ScaledWeight, double> weigh(const Sum& loop) const {
    const ScaledWeight g = weight_->g(loop);
    const ScaledWeight sampled = weight_->sampled(loop, g, *merons_);
    return {sampled, g.value == sampled.value ? 1 : g.value / sampled.value};
  }

  bool accepts(const Probe& probe, double odds) {
    const Split split = weigh(probe);
    const double u = random_->uniform();
    if (!(probe.splits ? u < odds * split.sampled : u * split.sampled < odds)) return false;
    reweight(split, probe.splits);
    return true;
  }

  void reweight(const Split& split, bool splits) {
    for (unsigned k = 0; k < 3; ++k) {
      if (split.ratios[k] == 1) continue;
      (k < 2) == splits ? reweighting_->include(split.ratios[k])
                        : reweighting_->exclude(split.ratios[k]);
    }
  }

  Forest* loops_;
  LoopPoints* points_;
  const LoopWeight* weight_;
  const Merons* merons_;
  Reweighting* reweighting_;
  Random* random_;
};

}  // namespace meron::detail
