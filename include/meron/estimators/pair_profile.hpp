/// @file
/// The pair susceptibility from closed loops, for the methods that have no worm.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "meron/clusters/loop_walk.hpp"
#include "meron/support/compact_table.hpp"
#include "meron/support/logarithms.hpp"

namespace meron::detail {

/// A visitor for walk_loop. A Δ† and a Δ cut a loop into arcs n and m, and give it the weight
/// 2 cosh(N(Φ_n - Φ_m)/2). This integrates that over both points, in one pass. In discrete time
/// it sums over the middles of the slices.
class PairProfile {
 public:
  PairProfile(const Worldlines& lines, const CompactTable& mu, int layers)
      : lines_(&lines), mu_(&mu), layers_(layers) {}

  void stretch(VertexId id, unsigned side) {
    const TimeAxis& time = lines_->time();
    const Tick cell = time.slice_ticks();
    const auto cells_before = [&](Tick tick) { return (tick + (cell / 2)) / cell; };
    const Tick cells = cells_before(lines_->end_tick(id, side)) - cells_before((*lines_)[id].tick);
    if (cells == 0) return;
    const double step = (side == 0 ? layers_ : -layers_) * (*mu_)[(*lines_)[id].site[side]] * cell *
                        time.tick_length();
    action_ += cells * step / 2;
    ordered_[0].extend(cells, step, cell * time.tick_length());
    ordered_[1].extend(cells, -step, cell * time.tick_length());
  }

  /// The logarithm of half the integral.
  [[nodiscard]] double log_integral() const {
    return log_add(ordered_[0].log_pairs - action_, ordered_[1].log_pairs + action_);
  }

 private:
  /// For an exponent φ along the path: ∫∫ e^{φ(y) - φ(x)} over x before y, and ∫ e^{φ(end) - φ(x)}.
  struct OrderedPairs {
    double log_pairs = log_zero;
    double log_open = log_zero;

    /// n cells of length δ, in each of which φ grows by ζ. With z = nζ and s = 2 sinh(ζ/2)/δ, the
    /// single sum over them is (e^z - 1)/s and the ordered double sum is (e^z - 1 - n sinh ζ)/s².
    void extend(double n, double zeta, double delta) {
      const double z = n * zeta;
      double log_single = std::log(n * delta);
      double log_double = (2 * log_single) - std::numbers::ln2;
      if (std::abs(z) > 1e-7) {
        const double shift = std::max(z, 0.0);
        const double growth = z > 0 ? -std::expm1(-z) : std::expm1(z);  // (e^z - 1) e^{-shift}
        const double s = 2 * std::sinh(zeta / 2) / delta;
        log_single = shift + std::log(growth / s);
        log_double =
            shift + std::log((growth - (n * std::sinh(zeta) * std::exp(-shift))) / (s * s));
      }
      log_pairs = log_add(log_pairs, log_add(log_open + log_single, log_double));
      log_open = log_add(log_open + z, log_single);
    }
  };

  const Worldlines* lines_;
  const CompactTable* mu_;
  int layers_;
  double action_ = 0;                      // NΦ/2
  std::array<OrderedPairs, 2> ordered_{};  // for φ = ±NΦ
};

}  // namespace meron::detail
