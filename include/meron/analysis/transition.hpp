/// @file
/// T_c of a Kosterlitz-Thouless transition, from where the A of the stiffness changes sign.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <limits>
#include <map>
#include <vector>

#include "meron/analysis/stiffness.hpp"

namespace meron {

/// The outcome of fit_transition.
struct TransitionFit : Fit {
  /// The A of fit_stiffness at one temperature.
  struct Amplitude {
    double temperature;
    double mean;
    double error;
  };

  std::vector<double> temperatures{};  ///< Those that were close enough to T_c to be used.
  std::vector<Amplitude> amplitudes{};
  /// The fitted A(T) is Σ `coefficients[n]` (T - `origin`)ⁿ. It has none if the fit failed.
  double origin = 0;
  std::vector<double> coefficients{};
};

namespace detail {

/// Beyond this |A| a parabola does not describe A(T).
inline constexpr double largest_transition_a = 0.3;

/// The zero of a line (N = 2) or a parabola (N = 3) through the points (T, A).
template <std::size_t N, class Point>
TransitionFit solve_sign_change(const std::vector<Point>& amplitudes) {
  const double width = amplitudes.back().temperature - amplitudes.front().temperature;
  const double middle = amplitudes.front().temperature + (width / 2);
  const auto form = [=](const auto& c, double temperature) {
    const double u = (temperature - middle) / width;
    return c[0] + (u * (c[1] + (N > 2 ? u * c.back() : 0)));
  };
  const LeastSquares best(amplitudes, form, std::vector<double>(N));
  // dA/du at the zero where A falls
  const auto slope = [](const auto& c) {
    return N > 2 ? -std::sqrt((c[1] * c[1]) - (4 * c[0] * c.back())) : -std::abs(c[1]);
  };
  const auto zero = [=](const auto& c) {
    if (c[1] >= 0) return std::numeric_limits<double>::quiet_NaN();
    return middle - (width * 2 * c[0] / (c[1] + slope(c)));
  };
  TransitionFit fit{
      best.fit({{"critical_temperature", best.estimate(zero)}}), {}, amplitudes, middle};
  for (std::size_t n = 0; n < N && best.converged(); ++n) {
    fit.coefficients.push_back(best.best()[n] / std::pow(width, n));
  }
  return fit;
}

/// Fits A at each temperature, then the zero of A(T). χ² is the sum over both stages.
template <class Point>
TransitionFit solve_transition(const std::map<double, std::vector<Point>>& scan) {
  std::vector<TransitionFit::Amplitude> amplitudes;
  Fit stages;
  for (const auto& [temperature, points] : scan) {
    const Fit fit = solve_stiffness(points);
    const Estimate& a = fit["A"];
    if (!a.mean || !a.error) return {Fit{{{"critical_temperature", {}}}}};
    amplitudes.push_back({temperature, *a.mean, *a.error});
    stages.chi_squared += fit.chi_squared;
    stages.degrees_of_freedom += fit.degrees_of_freedom;
  }
  TransitionFit fit =
      scan.size() > 2 ? solve_sign_change<3>(amplitudes) : solve_sign_change<2>(amplitudes);
  fit.chi_squared += stages.chi_squared;
  fit.degrees_of_freedom += stages.degrees_of_freedom;
  return fit;
}

/// The temperatures that have two sizes or more, all within the form, and a small |A|.
template <class Point>
auto near_transition(std::map<double, std::vector<Point>> scan) {
  std::erase_if(scan, [](const auto& entry) {
    const std::vector<Point>& points = entry.second;
    if (count_sizes(points) < 2 || !within_scaling_form(points)) return true;
    const Estimate a = solve_stiffness(points)["A"];
    return !a.mean || std::abs(*a.mean) > largest_transition_a;
  });
  return scan;
}

template <class Point>
void judge_transition_stability(Fit& fit, std::map<double, std::vector<Point>> scan) {
  double smallest = std::numeric_limits<double>::infinity();
  for (const auto& [temperature, points] : scan) {
    smallest = std::min(smallest, smallest_size(points));
  }
  for (auto& [temperature, points] : scan) {
    points = larger_than(smallest, points);
    if (count_sizes(points) < 2) return;
  }
  judge_stability(fit, solve_transition(scan), "critical_temperature");
}

}  // namespace detail

/// Fits `critical_temperature` to the `scaled_stiffness` of square lattices, given by temperature.
/// Each temperature gets the A of fit_stiffness. Those with |A| ≤ 0.3 and no stiffness below 1.5
/// are joined by a parabola, or by a line if they are only two, and T_c is its zero.
/// @throws InputError if fewer than two temperatures are that close to T_c.
template <std::same_as<SizePoint> Point = SizePoint>  // a template compiles only where it is used
TransitionFit fit_transition(const std::map<double, std::vector<Point>>& scan) {
  for (const auto& [temperature, points] : scan) {
    detail::require_positive("temperature", temperature);
    // Far above T_c no world line winds, and a stiffness of 0 ± 0 is no mistake.
    if (detail::within_scaling_form(points)) detail::check(points);
  }
  const auto near = detail::near_transition(scan);
  if (near.size() < 2) {
    detail::refuse(
        "T_c needs 2 temperatures with two sizes or more, |A| <= ", detail::largest_transition_a,
        " and no scaled stiffness below ", detail::least_scaling_stiffness, ", but the data have ",
        near.size(), "; add temperatures where the scaled stiffness is between 2 and 2.4");
  }
  TransitionFit fit = detail::solve_transition(near);
  for (const auto& entry : near) fit.temperatures.push_back(entry.first);

  const Estimate critical = fit["critical_temperature"];
  if (!critical.mean) {
    fit.warnings.emplace_back(
        "A does not clearly fall through 0; widen the range of temperatures or add sweeps");
  } else if (*critical.mean < fit.temperatures.front() ||
             *critical.mean > fit.temperatures.back()) {
    fit.warnings.emplace_back("T_c is extrapolated; add temperatures on both sides of it");
  }
  if (near.size() == 2) {
    fit.warnings.emplace_back("the error leaves out the curvature of A(T); add a temperature");
  }
  detail::judge_transition_stability(fit, near);
  detail::judge_quality(fit);
  return fit;
}

}  // namespace meron
