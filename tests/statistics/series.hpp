// Synthetic measurements with known statistics.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "meron/statistics/analyse.hpp"
#include "meron/support/random.hpp"

namespace series {

// x' = ρx + noise, with variance 1 and τ = (1 + ρ)/2(1 - ρ).
class Autoregressive {
 public:
  Autoregressive(double rho, std::uint64_t seed) : rho_(rho), random_(seed), x_(noise()) {}
  double operator()() { return x_ = (rho_ * x_) + (std::sqrt(1 - (rho_ * rho_)) * noise()); }

 private:
  double noise() { return std::sqrt(12.0) * (random_.uniform() - 0.5); }

  double rho_;
  meron::Random random_;
  double x_;
};

// A chain of weight 1 whose only other channel is `value(sweep)`.
template <class Value>
meron::Binning chain(int sweeps, Value value) {
  meron::Binning bins(2);
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    bins.add(std::array<double, 2>{1, value(sweep)});
  }
  return bins;
}

// The observable x is channel 1.
inline meron::Report report_of_x() {
  meron::Report report;
  report.set_first_channel(1);
  report.add("x", [](meron::Averages mean) { return mean[0]; });
  return report;
}

inline meron::Result analysed(const std::vector<meron::Binning>& chains) {
  return meron::analyse(report_of_x(), chains);
}

inline bool warns(const meron::Result& result, const std::string& words) {
  return std::ranges::any_of(result.warnings, [&](const std::string& warning) {
    return warning.find(words) != std::string::npos;
  });
}

}  // namespace series
