/// @file
/// The worm's part of the Green function, from the times of the grid that its head passes.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "meron/description/fermion_loop.hpp"
#include "meron/description/first_layer.hpp"
#include "meron/estimators/near_pairs.hpp"
#include "meron/estimators/worm_share.hpp"

namespace meron::detail {

/// In the first layer a worm is a c† at y and a c at x. With the arc n from y to x, its loop weighs
/// w = e^{NΦ_n - NΦ/2}, over e^{-A*}. A head that is the c gives G(τ) with the tail at 0⁺, and one
/// that is the c† gives G(β - τ) with the tail at β⁻. Each kind is a whole estimate and counts
/// half.
class WormPasses {
 public:
  WormPasses() = default;
  WormPasses(const NearPairs& pairs, std::size_t times)
      : pairs_(&pairs), times_(times), sums_(pairs.groups() * times) {}

  void add(const FermionLoop& loop, const FirstLayer& layer) {
    const HeadStep& step = loop.open->step;
    const double beta = loop.lines->time().beta();
    const auto next_time = [&](double tau) {
      const double after_creation = step.annihilates ? tau / beta : 1 - (tau / beta);
      return static_cast<std::size_t>(std::ceil(after_creation * static_cast<double>(times_)));
    };
    const auto [first, end] = std::minmax({next_time(step.from), next_time(step.to)});
    if (first == end || step.weight == 0) return;
    const auto near = pairs_->of(step.tail);
    const auto pair = std::ranges::find(near, step.site, &NearPairs::Pair::target);
    if (pair == near.end()) return;

    const auto [whole, arc, sampled] = loop.open->sums();
    const Graph& graph = loop.lines->graph();
    const auto parity = [&](Site site) { return graph.sublattice(site) == 0 ? 1 : -1; };
    // An integral over n at the time k of the grid, from those over the loop and the arc's points.
    const double spacing = parity(step.site) * beta / static_cast<double>(times_);
    const auto over_n = [&](double of_whole, double of_arc, double integrand, std::size_t k) {
      const auto time = static_cast<double>(step.annihilates ? k : times_ - k);
      const double to_head = of_arc + (integrand * spacing * time);
      return step.annihilates ? to_head : of_whole - to_head;
    };
    // The sign s of LoopGrid; for a head that is the c†, n is all but the arc.
    const int sign =
        -arc.sign * (step.annihilates ? whole.sign * parity(step.tail) : parity(step.site));
    const double scale = 0.5 * graph.sites() * step.weight * pair->sign * sign;
    const WormShare share(loop.worms_shown);
    const double log_closed = std::log(sampled.value) + sampled.log_scale;
    factors_.clear();
    for (std::size_t k = first; k < end; ++k) {
      const double field = layer.worm_action(whole.words);
      const double log_open =
          over_n(field, layer.worm_action(arc.words), layer.worm_slope(step.site), k) - (field / 2);
      const double own = WormShare::cut_off(share.tangent(log_open - log_closed));
      if (own == 0) continue;
      if (factors_.empty()) layer.weigh(whole.words, whole.sign, {1}, factors_);
      for (std::size_t branch = 0; branch < factors_.size(); ++branch) {
        const double integral =
            over_n(layer.integral(branch, whole.words), layer.integral(branch, arc.words),
                   layer.slope(branch, step.site), k);
        const auto [value, log_scale] = factors_[branch];
        sums_[(pair->group * times_) + k] +=
            own * scale * value * std::exp(log_scale - integral - log_open);
      }
    }
  }

  /// Ends the sweep.
  void take(std::span<double> sums) {
    std::ranges::copy(sums_, sums.begin());
    std::ranges::fill(sums_, 0);
  }

 private:
  const NearPairs* pairs_ = nullptr;
  std::size_t times_ = 0;
  std::vector<double> sums_;  // as for GreenTables
  std::vector<ScaledWeight> factors_;
};

}  // namespace meron::detail
