/// @file
/// The mean, the square and the susceptibility of an order parameter.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <string_view>

#include "meron/estimators/estimator.hpp"
#include "meron/estimators/moments.hpp"
#include "meron/estimators/of_order.hpp"
#include "meron/estimators/term_sizes.hpp"

namespace meron {

/// For the O of an OrderPattern, `order_parameter` = Re ⟨O⟩/V, `order_parameter_squared` =
/// ⟨|O|²⟩/V² at equal times, and `order_susceptibility` = ∫dτ (⟨O†(τ)O(0)⟩ - |⟨O⟩|²)/V.
class OrderParameter : public detail::OfOrder {
 public:
  using OfOrder::OfOrder;

  static constexpr std::string_view key = "order_parameter";
  static constexpr std::array<std::string_view, 2> aliases{"order_parameter_squared",
                                                           "order_susceptibility"};
  static constexpr Needs needs{.segments = true};

  /// The channels are ⟨|O|²⟩, ⟨|∫dτ O|²⟩, and ⟨∫dτ O⟩ for each part of the weights.
  std::size_t prepare(const System& system) {
    prepare_order(key, system);
    beta_ = system.beta();
    return 2 + weights().parts.size();
  }

  void cluster(const Cluster& given) {
    const Cluster& cluster = seen(given);
    for (std::size_t k = 0; k < weights().parts.size(); ++k) {
      const std::vector<double>& part = weights().parts[k];
      double integral = 0;
      for (const auto& [site, q, from, to] : cluster.segments) {
        integral += part[site] * q * (to - from);
      }
      in_time_[k].add(cluster, integral);
      at_zero_[k].add(at_time_zero(cluster, beta_), detail::weighted_charge(cluster, part));
    }
  }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    for (std::size_t k = 0; k < weights().parts.size(); ++k) {
      const auto [first, second] = in_time_[k].take(snapshot);
      sums[0] += at_zero_[k].take(snapshot).second;
      sums[1] += second;
      sums[2 + k] = first;
    }
  }

  void report(const System& system, Report& report) const {
    const bool vanishes = weights().of_spin ? !system.polarized : system.invariants.half_filled;
    const std::size_t means = vanishes ? 0 : weights().parts.size();
    const double volume = system.volume();
    const double scale = system.beta() * volume;
    if (vanishes) report.expect_constant("order_parameter");
    report.add("order_parameter", [=](Averages mean) { return vanishes ? 0 : mean[2] / scale; });
    report.add("order_parameter_squared",
               [=](Averages mean) { return mean[0] / (volume * volume); });
    report.add("order_susceptibility", [=](Averages mean) {
      double variance = mean[1];
      for (std::size_t k = 0; k < means; ++k) variance -= mean[2 + k] * mean[2 + k];
      return variance / scale;
    });
    double unit = 0;  // the largest weight
    for (const double weight : weights().parts[0]) unit = std::max(unit, std::abs(weight));
    const double term = detail::term_size(system);
    report.set_term_size("order_parameter", vanishes ? 0 : unit * term);
    report.set_term_size("order_parameter_squared", unit * unit * term / volume);
    report.set_term_size("order_susceptibility", unit * unit * term);
  }

  void exact(auto& exact) const {
    const auto& solver = exact.solver();
    const auto [parts, of_spin] = detail::OrderWeights(order(), exact.system(), key);
    const double volume = exact.system().volume();
    double square = 0;
    double susceptibility = 0;
    for (const std::vector<double>& part : parts) {
      square += solver.moment(part, 2, of_spin);
      susceptibility += solver.order_susceptibility(part, of_spin);
    }
    exact.add("order_parameter", solver.moment(parts[0], 1, of_spin) / volume);
    exact.add("order_parameter_squared", square / (volume * volume));
    exact.add("order_susceptibility", susceptibility);
  }

 private:
  double beta_ = 0;
  std::array<Moments, 2> at_zero_;
  std::array<Moments, 2> in_time_;
};

}  // namespace meron
