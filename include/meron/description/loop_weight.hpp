/// @file
/// The weight of a loop, summed over the flips of its layers.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "meron/clusters/cluster.hpp"
#include "meron/clusters/loop_sum.hpp"
#include "meron/description/loop_model.hpp"
#include "meron/merons/sectors.hpp"

namespace meron::detail {

/// value × exp(log_scale): S and Φ reach 1e6.
struct ScaledWeight {
  double value;
  double log_scale = 0;

  [[nodiscard]] double unscaled() const {
    return log_scale == 0 ? value : value * std::exp(log_scale);
  }
  friend ScaledWeight operator*(const ScaledWeight& left, const ScaledWeight& right) {
    return {left.value * right.value, left.log_scale + right.log_scale};
  }
  friend ScaledWeight operator/(const ScaledWeight& left, const ScaledWeight& right) {
    return {left.value / right.value, left.log_scale - right.log_scale};
  }
};

/// A loop in N layers weighs f = (e^{Φ/2} + σ e^{-Φ/2})^N. For two layers, U multiplies the states
/// with opposite flips by e^{US/2}, besides a factor e^{-US/4} whose product is constant.
///
/// We write f = 2 cosh(NΦ/2) g. The first factor is the sum over a charge ±1 that all layers share.
class LoopWeight {
 public:
  LoopWeight(const LoopModel& model, const LoopPoints& points, const TimeAxis& time)
      : layers_(model.layers),
        fermionic_(model.fermionic),
        field_unit_(points.field_unit()),
        U_per_tick_(model.U * time.tick_length()),
        per_period_(1.0 / time.period()),
        tabulated_(model.U == 0 && points.uniform()) {
    for (std::size_t winding = 0; winding < table_.size(); ++winding) {
      const double field = field_unit_ * static_cast<double>(winding * time.period());
      table_[winding] = {evaluate(field, -1, 0).g(), evaluate(field, 1, 0).g()};
    }
  }

  /// g of a loop with σ = +1 and neither field nor length.
  [[nodiscard]] double neutral() const { return table_[0][1]; }
  /// NΦ/2 for a field in the units of LoopSum.
  [[nodiscard]] double charge_action(std::int64_t field) const {
    return 0.5 * layers_ * field_unit_ * static_cast<double>(field);
  }

  /// The weight that is sampled in place of a loop's g.
  template <class Sum, MeronCounter Merons>
  [[nodiscard]] ScaledWeight sampled(const Sum& sum, const ScaledWeight& g,
                                     const Merons& merons) const {
    return {merons.sampled(g.value, static_cast<double>(sum.length()) * per_period_), g.log_scale};
  }

  template <class Sum>
  [[nodiscard]] ScaledWeight g(const Sum& sum) const {
    if (tabulated_) {
      const double winding = (std::abs(static_cast<double>(sum.field())) * per_period_) + 0.5;
      if (winding < static_cast<double>(table_.size())) {
        return {table_[static_cast<unsigned>(winding)][sum.sign() > 0 ? 1 : 0]};
      }
    }
    const Terms terms = evaluate(sum);
    return {terms.g(), terms.log_scale};
  }

  /// 2 cosh(NΦ/2) for a field in the units of LoopSum.
  [[nodiscard]] ScaledWeight charge_weight(std::int64_t field) const {
    const double action = std::abs(charge_action(field));
    return {1 + decay(2 * action), action};
  }

  /// The flip sums over 2 cosh(NΦ/2) × `sampled`, where `sampled` is scaled like g.
  template <class Sum>
  [[nodiscard]] FlipSums flips(const Sum& sum, double sampled) const {
    const Terms terms = evaluate(sum);
    const FlipSums& raw = terms.flips;
    const double scale = 1 / (terms.norm * sampled);
    return {terms.g() / sampled, sum.field() < 0 ? -raw.mean * scale : raw.mean * scale,
            raw.square * scale, raw.spin_square * scale};
  }

 private:
  /// Sums over the flips at |Φ|, in units of e^{N|Φ|/2} e^{log_scale}.
  struct Terms {
    FlipSums flips;
    double norm;  // 2 cosh(NΦ/2), in units of e^{N|Φ|/2}
    double log_scale = 0;

    [[nodiscard]] double g() const { return flips.weight / norm; }
  };

  /// e^{-x}, without the cost of the common cases.
  static double decay(double x) {
    if (x == 0) return 1;
    return x > 60 ? 0 : std::exp(-x);
  }

  template <class Sum>
  [[nodiscard]] Terms evaluate(const Sum& sum) const {
    return evaluate(std::abs(static_cast<double>(sum.field())) * field_unit_, sum.sign(),
                    static_cast<double>(sum.length()) * U_per_tick_ / 2);
  }

  /// `pairing` is US/2.
  [[nodiscard]] Terms evaluate(double field, int sign, double pairing) const {
    const double x = decay(field);
    const double sigma = fermionic_ ? sign : 1;
    if (layers_ == 2) return two_layers(x, sigma, pairing == 0, pairing - field);
    // One layer has the weight `even`, and `odd` with a factor o.
    const double even = 1 + (sigma * x);
    const double odd = 1 - (sigma * x);
    FlipSums sums{1, 0, 0};
    double norm = 1;
    for (int layer = 0; layer < layers_; ++layer) {
      sums = {sums.weight * even, (sums.mean * even) + (sums.weight * odd),
              ((sums.square + sums.weight) * even) + (2 * sums.mean * odd)};
      norm *= x;
    }
    return {sums, 1 + norm};
  }

  /// The flips o = ±2 weigh 1 and x², and the two with o = 0 weigh σ e^{exponent} each.
  static Terms two_layers(double x, double sigma, bool free, double exponent) {
    const double log_scale = exponent > 30 ? exponent : 0;
    const double unit = decay(log_scale);
    const double spin = 2 * sigma * (free ? x : decay(log_scale - exponent));
    const double norm = 1 + (x * x);
    return {{(unit * norm) + spin, 2 * unit * (1 - (x * x)), 4 * unit * norm, 4 * spin},
            norm,
            log_scale};
  }

  int layers_;
  bool fermionic_;
  double field_unit_;
  double U_per_tick_;
  double per_period_;
  bool tabulated_;
  std::array<std::array<double, 2>, 256> table_{};  // by |W|, then meron or not
};

}  // namespace meron::detail
