/// @file
/// Dimensionless measures of an order O = Σ w_i ν_i, which locate its transitions. Each takes an
/// OrderPattern; the default is the staggered one.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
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
#include "meron/estimators/of_order.hpp"
#include "meron/statistics/result.hpp"

namespace meron {

/// `binder_ratio` = ⟨|O|⁴⟩/⟨|O|²⟩² at equal times.
///
/// If O is the uniform or the staggered order, and the lattice has both, the diagnostic
/// `order_contrast` is (S - S')/(S + S'), with the variances S of O and S' of the other order. The
/// result warns if S' is clearly the larger.
class BinderRatio : public detail::OfOrder {
 public:
  using OfOrder::OfOrder;

  static constexpr std::string_view key = "binder_ratio";
  static constexpr Needs needs = FourthMoments::needs;

  std::size_t prepare(const System& system) {
    prepare_order(key, system);
    directions_ = directions_of(weights());
    moments_.assign(directions_.size(), {});
    rival_ = Rival(weights(), system);
    return rival_.weights.empty() ? 2 : 5;
  }

  void cluster(const Cluster& given) {
    if (given.role == Cluster::Role::marked || (given.slice.empty() && given.flips.weight == 1)) {
      return;
    }
    const Cluster& cluster = seen(given);
    for (std::size_t k = 0; k < moments_.size(); ++k) {
      moments_[k].add(cluster, detail::weighted_charge(cluster, directions_[k]));
    }
    if (rival_.weights.empty()) return;
    const double half = detail::weighted_charge(cluster, rival_.weights) / 2;
    const FlipSums& flips = cluster.flips;
    of_rival_.add(flips.weight, flips.mean * half, flips.square * half * half);
  }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    for (FourthMoments& direction : moments_) {
      const FourthMoments::Values moments = direction.take(snapshot);
      sums[0] += moments.second;
      sums[1] += moments.fourth;
      if (rival_.weights.empty()) continue;
      const Moments::Values rival = of_rival_.take(snapshot);
      sums[2] = moments.first;
      sums[3] = rival.second;
      sums[4] = rival.first;
    }
  }

  void report(const System& /*system*/, Report& report) const {
    report.add("binder_ratio", [factor = factor_for(directions_.size())](Averages mean) {
      return factor * mean[1] / (mean[0] * mean[0]);
    });
    if (rival_.weights.empty()) return;
    report.add_diagnostic("order_contrast", [](Averages mean) {
      return contrast(mean[0] - (mean[2] * mean[2]), mean[3] - (mean[4] * mean[4]));
    });
    report.add_check(rival_.check());
  }

  void exact(auto& exact) const {
    const detail::OrderWeights own(order(), exact.system(), key);
    const auto moment = [&](const std::vector<double>& w, int n) {
      return exact.solver().moment(w, n, own.of_spin);
    };
    const std::vector<std::vector<double>> directions = directions_of(own);
    double second = 0;
    double fourth = 0;
    for (const std::vector<double>& w : directions) {
      second += moment(w, 2);
      fourth += moment(w, 4);
    }
    exact.add("binder_ratio", factor_for(directions.size()) * fourth / (second * second));
    const Rival rival(own, exact.system());
    if (rival.weights.empty()) return;
    const auto variance = [&](const auto& w) { return moment(w, 2) - std::pow(moment(w, 1), 2); };
    exact.add("order_contrast", contrast(variance(directions[0]), variance(rival.weights)));
    exact.add_check(rival.check());
  }

 private:
  /// The other of the uniform and the staggered order.
  struct Rival {
    std::vector<double> weights;  // empty if there is none
    bool is_uniform = false;

    Rival() = default;
    Rival(const detail::OrderWeights& own, const System& system) {
      const Graph& graph = system.graph;
      // The states of old releases have no sums for it.
      if (!graph.bipartite() || system.settings.defaults != Defaults::current) return;
      const auto uniform = OrderPattern::uniform().weights(graph, key);
      const auto staggered = OrderPattern::staggered().weights(graph, key);
      is_uniform = own.parts == staggered;
      if (is_uniform != (own.parts == uniform)) weights = (is_uniform ? uniform : staggered)[0];
    }

    [[nodiscard]] std::function<void(Result&)> check() const {
      return [uniform = is_uniform](Result& result) {
        const Estimate& found = result["order_contrast"];
        if (!found.error || !(found.mean < -0.2 - (3 * *found.error))) return;
        const char* other = uniform ? "uniform" : "staggered";
        result.warn(detail::concat("binder_ratio is that of the ",
                                   uniform ? "staggered" : "uniform", " order, but the ", other,
                                   " one fluctuates more here; give ", "order = ", other),
                    {{.name = std::string(key)}});
      };
    }
  };

  static double contrast(double own, double other) {
    return own + other > 0 ? (own - other) / (own + other) : 0;
  }

  /// A complex O is projected on three directions at 60°. The squares of these add up to
  /// 3|O|²/2, and their fourth powers to 9|O|⁴/8.
  static std::vector<std::vector<double>> directions_of(const detail::OrderWeights& weights) {
    const std::vector<std::vector<double>>& parts = weights.parts;
    if (parts.size() == 1) return parts;
    std::vector<std::vector<double>> directions(3, parts[0]);
    for (std::size_t site = 0; site < parts[0].size(); ++site) {
      directions[1][site] = (parts[0][site] + (std::numbers::sqrt3 * parts[1][site])) / 2;
      directions[2][site] = (parts[0][site] - (std::numbers::sqrt3 * parts[1][site])) / 2;
    }
    return directions;
  }
  static double factor_for(std::size_t directions) { return directions == 1 ? 1 : 2; }

  std::vector<std::vector<double>> directions_;
  std::vector<FourthMoments> moments_;
  Rival rival_;
  Moments of_rival_;
};

/// With S(δ) = ⟨|Σ w_i ν_i e^{iδx_i}|²⟩ at equal times and δ = 2π/L, the `correlation_ratio` is
/// 1 - S(δ)/S(0), and the `correlation_length` is √(S(0)/S(δ) - 1)/(2 sin(δ/2)), in cells.
/// S(δ) is the mean over ±δ and the longest closed axes, or over the longest axes if all are open.
class CorrelationLength : public detail::OfOrder {
 public:
  using OfOrder::OfOrder;

  static constexpr std::string_view key = "correlation_length";
  static constexpr std::array<std::string_view, 1> aliases{"correlation_ratio"};

  std::size_t prepare(const System& system) {
    prepare_order(key, system);
    waves_ = Waves(system.graph, weights());
    parts_.assign(2 * waves_.phases.size(), {});
    sides_ = system.graph.description().sublattice;
    on_site_ = 0;
    for (const std::complex<double> weight : waves_.peak) on_site_ += std::norm(weight) / 4;
    beta_ = system.beta();
    return system.shows(Feature::marks) ? 4 + detail::MarkNorm::channels : 2;
  }

  /// A mark is ±2ν.
  void mark_step(const detail::MarkStep& step) {
    double weight = detail::equal_time_weight(step, beta_);
    if (weight == 0) return;
    if (sides_[step.site] != sides_[step.tail]) weight = -weight;
    visits_[0] += weight * Waves::overlap(waves_.peak, step.site, step.tail);
    visits_[1] += weight * waves_.mean_overlap(step.site, step.tail);
  }

  void cluster(const Cluster& cluster) {
    const Cluster at_zero = at_time_zero(seen(cluster), beta_);
    for (std::size_t k = 0; k < weights().parts.size(); ++k) {
      peak_[k].add(at_zero, detail::weighted_charge(cluster, weights().parts[k]));
    }
    for (std::size_t k = 0; k < waves_.phases.size(); ++k) {
      std::complex<double> sum;
      for (const auto [site, q] : cluster.slice) sum += 1.0 * q * waves_.phases[k][site];
      parts_[2 * k].add(at_zero, sum.real());
      parts_[(2 * k) + 1].add(at_zero, sum.imag());
    }
  }

  /// Meron worms add their share as in MixedScalar. They leave out ν² = ¼ on one site.
  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    for (Moments& part : peak_) sums[0] += part.take(snapshot).second;
    for (Moments& part : parts_) sums[1] += part.take(snapshot).second;
    sums[1] /= static_cast<double>(waves_.phases.size());
    if (sums.size() == 2) return;
    const double share = snapshot.marks.share;
    const auto sites = static_cast<double>(sides_.size());
    for (const std::size_t k : {0U, 1U}) {
      sums[k] += share * ((snapshot.weight * on_site_) - sums[k]);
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
    const detail::OrderWeights own(order(), exact.system(), key);
    const Waves waves(graph, own);
    const auto n = exact.solver().local_density();
    const auto nn =
        own.of_spin ? exact.solver().spin_correlation() : exact.solver().density_correlation();
    const double half = own.of_spin ? 0 : exact.system().layers / 2.0;
    double peak = 0;
    double next = 0;
    for (Site i = 0; i < graph.sites(); ++i) {
      for (Site j = 0; j < graph.sites(); ++j) {
        const double term = nn(i, j) - (half * (n[i] + n[j])) + (half * half);
        peak += term * Waves::overlap(waves.peak, i, j);
        next += term * waves.mean_overlap(i, j);
      }
    }
    exact.add("correlation_length", length(next / peak, waves.delta));
    exact.add("correlation_ratio", 1 - (next / peak));
    exact.add_check(peak_check());
  }

 private:
  struct Waves {
    using Wave = std::vector<std::complex<double>>;  // by site

    double delta = 0;
    Wave peak;                 // w
    std::vector<Wave> phases;  // w e^{±iδx}, for each axis

    Waves() = default;
    Waves(const Graph& graph, const detail::OrderWeights& order)
        : peak(order.parts[0].begin(), order.parts[0].end()) {
      for (Site site = 0; order.parts.size() > 1 && site < graph.sites(); ++site) {
        peak[site].imag(order.parts[1][site]);
      }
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
        // Beside a real order both sides are alike.
        for (std::size_t side = 0; side < order.parts.size(); ++side) {
          Wave& wave = phases.emplace_back(peak);
          for (Site site = 0; site < graph.sites(); ++site) {
            wave[site] *= std::polar(1.0, (side == 0 ? delta : -delta) * axes.cell_of(site)[axis]);
          }
        }
      }
    }

    static double overlap(const Wave& wave, Site i, Site j) {
      return (wave[i].real() * wave[j].real()) + (wave[i].imag() * wave[j].imag());
    }
    [[nodiscard]] double mean_overlap(Site i, Site j) const {
      double sum = 0;
      for (const Wave& wave : phases) sum += overlap(wave, i, j);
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
            detail::clipped(order.name()), " order; measure ",
            order.is_of_spin() ? "spin" : "density", "_correlation to find its peak"),
        subject);
  }

  Waves waves_;
  std::vector<std::uint8_t> sides_;
  double on_site_ = 0;  // Σ |w|²/4
  double beta_ = 0;
  std::array<Moments, 2> peak_;
  std::vector<Moments> parts_;      // the real and the imaginary part of each wave
  std::array<double, 2> visits_{};  // by meron worms, at the peak and beside it
};

}  // namespace meron
