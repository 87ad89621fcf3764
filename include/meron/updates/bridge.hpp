/// @file
/// The paper's bridges: at most one loop carries κ b in place of its weight f.
///
/// b = 2 max cosh(N(Φ_n - Φ_m)/2), over all cuts of the loop into two arcs n and m. We sum over the
/// choice of that loop, so a configuration of bonds weighs Π f × (1 + κ Σ b/f), and each proposal
/// of the bond sweep is accepted by the ratio of that weight. The 1 is the regular sector.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "meron/clusters/arcs.hpp"
#include "meron/clusters/loop_walk.hpp"
#include "meron/description/loop_weight.hpp"
#include "meron/merons/sectors.hpp"
#include "meron/support/logarithms.hpp"
#include "meron/support/random.hpp"

namespace meron::detail {

/// A BondRule. It ignores the charges, which must be redrawn after it.
class BridgeMoves {
 public:
  template <class Chain>
  explicit BridgeMoves(Chain& chain)
      : lines_(&chain.lines),
        points_(&chain.points),
        weight_(&chain.weight),
        merons_(&chain.merons),
        random_(&chain.random),
        tracer_(chain.lines, chain.points),
        log_suppression_(-std::log(static_cast<double>(chain.lines.graph().sites()))) {}

  /// Before a sweep, call `forget_loops` and then `add_loop` for each loop.
  void forget_loops() { bridges_ = {}; }
  void add_loop(VertexId start, const LoopTally& tally) {
    struct {
      const BridgeMoves* moves;
      Arc arc;
      void stretch(VertexId id, unsigned side) {
        arc.follow(*moves->lines_, *moves->points_, id, side);
      }
    } profile{this, {}};
    walk_loop(*lines_, start, profile);
    profile.arc.sum = tally.sum();
    bridges_.add(weigh(profile.arc).bridge, 1);
  }

  /// ln(1 + κ Σ b/f): minus the logarithm of the regular sector's share.
  [[nodiscard]] double log_sectors() const { return log_add(0, log_suppression_ + bridges_.log()); }

  /// One Robbins-Monro step on ln κ, towards equal time in both sectors.
  void tune(std::uint64_t step) {
    log_suppression_ -= tuning_gain(step) * std::clamp(log_suppression_ + bridges_.log(), -2., 2.);
  }

  void serialize(Archive& archive) { archive(log_suppression_); }

  void begin_site(Site site) { tracer_.set_centre(site); }

  bool try_insert(const Gap& gap, double odds) {
    const VertexId bond = lines_->insert(gap);
    if (accepts(bond, true, odds)) return true;
    lines_->erase(bond);
    return false;
  }

  bool try_erase(VertexId bond, double odds) {
    if (!accepts(bond, false, 1 / odds)) return false;
    lines_->erase(bond);
    return true;
  }

 private:
  /// Logarithms of f and of b/f.
  struct LogWeights {
    double regular;
    double bridge;
  };

  [[nodiscard]] LogWeights weigh(const Arc& loop) const {
    const ScaledWeight g = weight_->sampled(loop.sum, weight_->g(loop.sum), *merons_);
    const double f =
        log_cosh(weight_->charge_action(loop.sum.field())) + std::log(g.value) + g.log_scale;
    return {f + std::numbers::ln2, log_cosh(weight_->charge_action(loop.largest_difference())) - f};
  }

  /// The bond is in place, whether it is about to come or to go.
  bool accepts(VertexId bond, bool inserts, double odds) {
    using Sum = Arc::Sum;
    auto [lower, upper] = tracer_.paths(bond);
    const bool bond_separates = upper.from_above;
    if (bond_separates) {
      lower.arc.sum += points_->lower<Sum>((*lines_)[bond]);
      upper.arc.sum += points_->upper<Sum>((*lines_)[bond]);
    }
    Arc whole = lower.arc;
    whole.append(upper.arc);
    whole.sum += Sum::both_corners();
    const std::array loops{weigh(lower.arc), weigh(upper.arc), weigh(whole)};
    const auto split = [&](int count) {
      bridges_.add(loops[0].bridge, count);
      bridges_.add(loops[1].bridge, count);
      bridges_.add(loops[2].bridge, -count);
    };
    const int splits = bond_separates == inserts ? 1 : -1;
    const double before = log_sectors();
    split(splits);
    const double log_ratio = (splits * (loops[0].regular + loops[1].regular - loops[2].regular)) +
                             (log_sectors() - before);
    if (random_->uniform() < odds * std::exp(log_ratio)) return true;
    split(-splits);
    return false;
  }

  Worldlines* lines_;
  const LoopPoints* points_;
  const LoopWeight* weight_;
  const Merons* merons_;
  Random* random_;
  ArcTracer tracer_;
  double log_suppression_;  // ln κ
  LogSum bridges_;          // Σ b/f
};

}  // namespace meron::detail
