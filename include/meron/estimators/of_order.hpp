/// @file
/// What the estimators of an order O = Σ w_i ν_i share.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/estimators/equal_time.hpp"
#include "meron/estimators/order_pattern.hpp"
#include "meron/statistics/report.hpp"

namespace meron::detail {

/// Σ w q over the cluster's points at τ = 0.
inline double weighted_charge(const Cluster& cluster, const std::vector<double>& weights) {
  double sum = 0;
  for (const auto [site, q] : cluster.slice) sum += weights[site] * q;
  return sum;
}

/// An OrderPattern in one system.
struct OrderWeights {
  OrderWeights() = default;
  /// @throws InputError
  OrderWeights(const OrderPattern& order, const System& system, std::string_view observable)
      : parts(order.weights(system.graph, observable)),
        of_spin(order.is_of_spin() && system.layers > 1) {
    if (!of_spin || system.layers == 2) return;
    refuse(observable, " of the spin is not defined for flavours = ", system.layers,
           "; take the order of the density");
  }

  std::vector<std::vector<double>> parts;  ///< The real part, and any imaginary one.
  bool of_spin = false;
};

class OfOrder {
 public:
  OfOrder() = default;
  explicit OfOrder(OrderPattern order) : order_(std::move(order)) {}

  /// For checkpoints, which know the default by its absence.
  void note_order(Report& report) const {
    if (order_ == OrderPattern{}) return;
    report.add_setting(concat("order of ", key_),
                       order_.name() + (order_.is_of_spin() ? " spin" : ""));
  }

 protected:
  void prepare_order(std::string_view key, const System& system) {
    weights_ = OrderWeights(order_, system, key_ = key);
    require_equal_time_slice(key, system);
  }

  [[nodiscard]] const OrderPattern& order() const { return order_; }
  [[nodiscard]] const OrderWeights& weights() const { return weights_; }

  /// The cluster with the FlipSums of the order. For the spin (o↑ - o↓)/2 takes the place of o; it
  /// is 0 or ±1, and so its own cube. The reference holds until the next call.
  const Cluster& seen(const Cluster& cluster) {
    // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): a copy of each cluster is slow
    if (!weights_.of_spin) return cluster;
    of_spin_ = cluster;
    of_spin_.flips.mean = of_spin_.flips.cube = cluster.flips.spin_mean / 2;
    of_spin_.flips.square = of_spin_.flips.fourth = cluster.flips.spin_square / 4;
    return of_spin_;
  }

 private:
  OrderPattern order_;
  std::string_view key_;
  OrderWeights weights_;
  Cluster of_spin_;
};

}  // namespace meron::detail
