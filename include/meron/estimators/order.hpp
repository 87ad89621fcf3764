/// @file
/// Dimensionless measures of an order O = Σ w_i ν_i, which locate its transitions. Each takes an
/// OrderPattern; the default is the staggered one.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <functional>
#include <numbers>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/estimators/cell_axes.hpp"
#include "meron/estimators/equal_time.hpp"
#include "meron/estimators/estimator.hpp"
#include "meron/estimators/marks.hpp"
#include "meron/estimators/moments.hpp"
#include "meron/estimators/order_pattern.hpp"
#include "meron/statistics/result.hpp"

namespace meron {
namespace detail {

class OfOrder {
 public:
  OfOrder() = default;
  explicit OfOrder(const OrderPattern& order) : order_(order) {}

  /// For checkpoints, which know the default by its absence.
  void note_order(Report& report) const {
    if (order_ != OrderPattern{})
      report.add_setting(concat("order of ", key_), std::string(order_.name()));
  }

 protected:
  void prepare_order(std::string_view key, const System& system) {
    weights_ = order_.weights(system.graph, key_ = key);
    require_equal_time_slice(key, system);
  }

  [[nodiscard]] const OrderPattern& order() const { return order_; }
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }
  /// Σ w q over the cluster's points at τ = 0.
  [[nodiscard]] double charge_of(const Cluster& cluster) const {
    double sum = 0;
    for (const auto [site, q] : cluster.slice) sum += weights_[site] * q;
    return sum;
  }

 private:
  OrderPattern order_;
  std::string_view key_;
  std::vector<double> weights_;
};

}  // namespace detail

/// `binder_ratio` = ⟨O⁴⟩/⟨O²⟩² at equal times, with O summed over the layers.
class BinderRatio : public detail::OfOrder {
 public:
  using OfOrder::OfOrder;

  static constexpr std::string_view key = "binder_ratio";
  static constexpr Needs needs = FourthMoments::needs;

  std::size_t prepare(const System& system) {
    prepare_order(key, system);
    return 2;
  }

  void cluster(const Cluster& cluster) { moments_.add(cluster, charge_of(cluster)); }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    const FourthMoments::Values moments = moments_.take(snapshot);
    sums[0] = moments.second;
    sums[1] = moments.fourth;
  }

  static void report(const System& /*system*/, Report& report) {
    report.add("binder_ratio", [](Averages mean) { return mean[1] / (mean[0] * mean[0]); });
  }

  void exact(auto& exact) const {
    const std::vector<double> w = order().weights(exact.system().graph, key);
    const double second = exact.solver().moment(w, 2);
    exact.add("binder_ratio", exact.solver().moment(w, 4) / (second * second));
  }

 private:
  FourthMoments moments_;
};

/// With S(δ) = ⟨|Σ w_i ν_i e^{iδx_i}|²⟩ at equal times and δ = 2π/L, the `correlation_ratio` is
/// 1 - S(δ)/S(0), and the `correlation_length` is √(S(0)/S(δ) - 1)/(2 sin(δ/2)), in cells.
/// S(δ) is the mean over the longest closed axes, or over the longest axes if all are open.
class CorrelationLength : public detail::OfOrder {
 public:
  using OfOrder::OfOrder;

  static constexpr std::string_view key = "correlation_length";
  static constexpr std::array<std::string_view, 1> aliases{"correlation_ratio"};

  std::size_t prepare(const System& system) {
    prepare_order(key, system);
    waves_ = Waves(system.graph);
    parts_.assign(2 * waves_.phases.size(), {});
    mark_signs_ = weights();
    for (Site site = 0; site < mark_signs_.size(); ++site) {
      if (system.graph.side(site) == 1) mark_signs_[site] *= -1;
    }
    beta_ = system.beta();
    return system.shows(Feature::marks) ? 4 + detail::MarkNorm::channels : 2;
  }

  void mark_step(const detail::MarkStep& step) {
    double weight = detail::equal_time_weight(step, beta_);
    if (weight == 0) return;
    weight *= mark_signs_[step.site] * mark_signs_[step.tail];
    visits_[0] += weight;
    visits_[1] += weight * waves_.mean_cosine(step.site, step.tail);
  }

  void cluster(const Cluster& cluster) {
    const Cluster at_zero = at_time_zero(cluster, beta_);
    peak_.add(at_zero, charge_of(cluster));
    for (std::size_t axis = 0; axis < waves_.phases.size(); ++axis) {
      std::complex<double> sum;
      for (const auto [site, q] : cluster.slice) {
        sum += weights()[site] * q * waves_.phases[axis][site];
      }
      parts_[2 * axis].add(at_zero, sum.real());
      parts_[(2 * axis) + 1].add(at_zero, sum.imag());
    }
  }

  /// Meron worms add their share as in MixedScalar. They leave out ν² = ¼ on one site.
  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    sums[0] = peak_.take(snapshot).second;
    for (Moments& part : parts_) sums[1] += part.take(snapshot).second;
    sums[1] /= static_cast<double>(waves_.phases.size());
    if (sums.size() == 2) return;
    const double share = snapshot.marks.share;
    const auto sites = static_cast<double>(weights().size());
    for (const std::size_t k : {0U, 1U}) {
      sums[k] += share * ((snapshot.weight * sites / 4) - sums[k]);
      sums[2 + k] = share * sites * std::exchange(visits_[k], 0);
    }
    detail::MarkNorm(4).set(snapshot, sums);
  }

  void report(const System& system, Report& report) const {
    const auto quotient = [worms = system.shows(Feature::marks)](Averages mean) {
      const auto value = [&](std::size_t k) {
        return mean[k] + (worms ? detail::MarkNorm(4).value(mean, 2 + k) : 0);
      };
      return value(1) / value(0);
    };
    report.add("correlation_length",
               [=, delta = waves_.delta](Averages mean) { return length(quotient(mean), delta); });
    report.add("correlation_ratio", [=](Averages mean) { return 1 - quotient(mean); });
    // A term is of the order of S(0) itself, and a short length is the root of the ratio.
    report.set_term_size("correlation_ratio", 1);
    report.set_term_sizes("correlation_length",
                          [](auto length) { return std::vector{1 / length[0]}; });
    report.add_check(peak_check());
  }

  void exact(auto& exact) const {
    const Graph& graph = exact.system().graph;
    const std::vector<double> w = order().weights(graph, key);
    const Waves waves(graph);
    const auto n = exact.solver().local_density();
    const auto nn = exact.solver().density_correlation();
    const double half = exact.system().layers / 2.0;
    double peak = 0;
    double next = 0;
    for (Site i = 0; i < graph.sites(); ++i) {
      for (Site j = 0; j < graph.sites(); ++j) {
        const double term = w[i] * w[j] * (nn(i, j) - (half * (n[i] + n[j])) + (half * half));
        peak += term;
        next += term * waves.mean_cosine(i, j);
      }
    }
    exact.add("correlation_length", length(next / peak, waves.delta));
    exact.add("correlation_ratio", 1 - (next / peak));
    exact.add_check(peak_check());
  }

 private:
  struct Waves {
    double delta = 0;
    std::vector<std::vector<std::complex<double>>> phases;  // e^{iδx}, by axis and site

    Waves() = default;
    explicit Waves(const Graph& graph) {
      const detail::CellAxes axes(graph, key);
      const auto rank = [&](std::size_t axis) {
        return std::pair(axes.closed(axis) && axes.extent(axis) > 1, axes.extent(axis));
      };
      std::pair best(false, 1);
      for (std::size_t axis = 0; axis < axes.size(); ++axis) best = std::max(best, rank(axis));
      if (best.second == 1) detail::refuse(key, " needs an axis of 2 cells or more; leave it out");
      delta = 2 * std::numbers::pi / best.second;
      for (std::size_t axis = 0; axis < axes.size(); ++axis) {
        if (rank(axis) != best) continue;
        phases.emplace_back();
        for (Site site = 0; site < graph.sites(); ++site) {
          phases.back().push_back(std::polar(1.0, delta * axes.cell_of(site)[axis]));
        }
      }
    }

    [[nodiscard]] double mean_cosine(Site i, Site j) const {
      double sum = 0;
      for (const auto& phase : phases) {
        sum += (phase[i].real() * phase[j].real()) + (phase[i].imag() * phase[j].imag());
      }
      return sum / static_cast<double>(phases.size());
    }
  };

  /// There is none if the peak is no peak.
  static double length(double quotient, double delta) {
    return std::sqrt((1 / quotient) - 1) / (2 * std::sin(delta / 2));
  }

  [[nodiscard]] std::function<void(Result&)> peak_check() const {
    return [order = order()](Result& result) { check_peak(result, order); };
  }

  /// More sweeps would not help then, so this takes the place of the warning that asks for them.
  static void check_peak(Result& result, const OrderPattern& order) {
    const Estimate& ratio = result["correlation_ratio"];
    if (!ratio.error || !(ratio.mean < -3 * *ratio.error)) return;
    const std::vector<Result::Subject> subject{{.name = std::string(key)}};
    std::erase_if(result.warnings, [&](const std::string& warning) {
      const auto about = result.subjects.find(warning);
      return about != result.subjects.end() && about->second == subject;
    });
    result.warn(
        detail::concat(
            "there is no correlation_length, since the structure factor has no peak at the ",
            order.name(), " order; measure density_correlation to find its peak"),
        subject);
  }

  Waves waves_;
  std::vector<double> mark_signs_;  // the weights over those of a mark, which is ±2ν
  double beta_ = 0;
  Moments peak_;
  std::vector<Moments> parts_;      // the cosine and the sine of each axis
  std::array<double, 2> visits_{};  // by meron worms, at the peak and beside it
};

}  // namespace meron
