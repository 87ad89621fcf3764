/// @file
/// A series in τ as the input of programs for analytic continuation.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/analysis/time_series.hpp"
#include "meron/support/qr_factor.hpp"

namespace meron {

/// What kind of operator a series correlates, in the words of ALF.
enum class SpectralChannel : std::uint8_t {
  particle,           ///< A fermion, with G(0) + G(β) = 1.
  particle_hole,      ///< A density or a spin, symmetric about β/2.
  particle_particle,  ///< A pair, or any boson without that symmetry.
};

/// The channel of one of the library's tables.
inline std::optional<SpectralChannel> spectral_channel_of(std::string_view table) {
  if (table == "green_function" || table == "green_function_k") return SpectralChannel::particle;
  if (table == "density_time_correlation" || table == "spin_time_correlation") {
    return SpectralChannel::particle_hole;
  }
  if (table == "pair_time_correlation" || table == "local_pair_time_correlation") {
    return SpectralChannel::particle_particle;
  }
  return std::nullopt;
}

struct ContinuationInput {
  std::string alf_channel{};
  std::string ana_cont_kernel{};
  std::string deac_kernel{};
  /// At all times. A symmetric one is the mean with its mirror image. A value without an error has
  /// that of the nearest time that has one, since the programs divide by it.
  TimeSeries series{};
  /// The times that no identity or symmetry fixes, as indices into the series.
  std::vector<std::size_t> independent_times{};
  std::vector<std::vector<double>> covariance{};  ///< Of the means at those times.
  std::vector<std::string> warnings{};
};

namespace detail {

/// Without bins it is diagonal.
inline std::vector<std::vector<double>> covariance_at(const TimeSeries& series,
                                                      const std::vector<std::size_t>& times) {
  if (!series.bins.empty()) return products_of(noise_of(series.bins, times));
  std::vector matrix(times.size(), std::vector<double>(times.size()));
  for (std::size_t k = 0; k < times.size(); ++k) matrix[k][k] = std::pow(series.error[times[k]], 2);
  return matrix;
}

inline void symmetrise(TimeSeries& series) {
  const auto fold = [](std::vector<double>& values) {
    for (std::size_t k = 0, other = values.size() - 1; k < other; ++k, --other) {
      values[k] = values[other] = (values[k] + values[other]) / 2;
    }
  };
  const std::size_t last = series.tau.size() - 1;
  const bool mirrored = is_mirrored(series);
  for (std::size_t k = 0; k <= last && !mirrored; ++k) {
    if (std::abs(series.tau[k] + series.tau[last - k] - series.tau[last]) >
            1e-9 * series.tau[last] ||
        std::abs(series.mean[k] - series.mean[last - k]) >
            5 * (series.error[k] + series.error[last - k])) {
      refuse("the series differs between tau = ", series.tau[k],
             " and beta - tau, so it is not particle-hole; choose another channel");
    }
  }
  fold(series.mean);
  fold(series.error);  // a bound, for want of bins
  for (std::vector<double>& bin : series.bins) fold(bin);
  for (std::size_t k = 0; k <= last && !mirrored && !series.bins.empty(); ++k) {
    series.error[k] = std::sqrt(covariance_at(series, {k})[0][0]);
  }
}

/// Whether G(0) + G(β) is the same in all bins, as for the pair or the spin of one site.
inline bool has_fixed_sum(const TimeSeries& series) {
  if (series.bins.empty()) return false;
  const auto ends = covariance_at(series, {0, series.tau.size() - 1});
  return ends[0][0] + ends[1][1] + (2 * ends[0][1]) <= std::pow(least_own_noise, 2) * ends[0][0];
}

/// Replaces each error up to `rounding` by the nearest above it, of which there must be one.
inline void fill_errors(std::vector<double>& errors, double rounding) {
  const std::vector<double> given = errors;
  for (std::size_t k = 0; k < errors.size(); ++k) {
    for (std::size_t away = 1; errors[k] <= rounding; ++away) {
      errors[k] =
          std::max(away <= k ? given[k - away] : 0, k + away < given.size() ? given[k + away] : 0);
    }
  }
}

/// The number of times from 0 that hold all information, and that ALF expects.
inline std::size_t alf_times(const ContinuationInput& input) {
  const std::size_t times = input.series.tau.size();
  return input.alf_channel.ends_with("PH") ? (times + 1) / 2 : times;
}

inline void judge_continuation(ContinuationInput& input) {
  const TimeSeries& series = input.series;
  const std::size_t times = input.independent_times.size();
  if (times < 5) {
    input.warnings.push_back(concat("ALF needs 5 independent times, and there are ", times,
                                    "; run with more time-intervals"));
  }
  for (std::size_t k = 0; k < series.tau.size(); ++k) {
    if (series.mean[k] >= -5 * series.error[k]) continue;
    input.warnings.emplace_back(
        "the series is negative, so its spectrum is not positive, as these programs assume; choose "
        "a site or a wave vector");
    break;
  }
  if (series.bins.empty()) {
    input.warnings.emplace_back("there are no bins, so the covariance is diagonal");
    return;
  }
  QrFactor factor;
  for (const auto& noise : noise_of(series.bins, input.independent_times)) {
    factor.add(noise, least_own_noise);
  }
  if (series.bins.size() < 2 * times) {
    input.warnings.push_back(concat(
        series.bins.size(), " bins give a ", factor.columns() < times ? "singular" : "rough",
        " covariance of ", times,
        " times; use the errors alone, or run with more sweeps, realizations or fewer times"));
  } else if (factor.columns() < times) {
    input.warnings.emplace_back(
        "the covariance is singular, as for a conserved quantity; use the errors alone");
  }
}

inline std::string line_of(const std::vector<double>& numbers) {
  std::string line;
  for (const double number : numbers) line += concat(line.empty() ? "" : " ", number);
  return line + '\n';
}

}  // namespace detail

/// Chooses the kernels, and leaves out the times that would make the covariance singular. A series
/// that is symmetric by construction is treated as such in any channel.
/// @throws InputError if the series has no errors, or lacks the symmetry of its channel.
inline ContinuationInput continuation_input(TimeSeries series, SpectralChannel channel) {
  detail::check_series(series);
  const bool fermion = channel == SpectralChannel::particle;
  const bool symmetric = channel == SpectralChannel::particle_hole || detail::is_mirrored(series);
  if (symmetric) detail::symmetrise(series);
  if (std::ranges::max(series.error) == 0) {
    detail::refuse("the series has no errors, which a continuation needs; give it an error");
  }
  ContinuationInput input{"P", "time_fermionic", "time_fermionic", std::move(series)};
  if (fermion && symmetric) input.alf_channel = "P_PH";
  if (!fermion) {
    input.alf_channel = symmetric ? "PH" : "PP";
    input.ana_cont_kernel = symmetric ? "time_bosonic" : "time_fermionic";
    input.deac_kernel = symmetric ? "time_bosonic_symmetric" : "time_bosonic";
  }
  std::vector<double>& errors = input.series.error;
  const double rounding = 1e-9 * std::ranges::max(errors);
  const bool fixed_end = !symmetric && (fermion || detail::has_fixed_sum(input.series));
  for (std::size_t k = 0; k < detail::alf_times(input) - (fixed_end ? 1 : 0); ++k) {
    if (errors[k] > rounding) input.independent_times.push_back(k);
  }
  detail::fill_errors(errors, rounding);
  input.covariance = detail::covariance_at(input.series, input.independent_times);
  detail::judge_continuation(input);
  return input;
}

/// The text of each file by its name: `g_dat` for ALF, and plain arrays for ana_cont and SmoQyDEAC.
inline std::map<std::string, std::string> continuation_files(const ContinuationInput& input) {
  const TimeSeries& series = input.series;
  const auto line_at = [&](std::size_t k) {
    return detail::line_of({series.tau[k], series.mean[k], series.error[k]});
  };
  std::map<std::string, std::string> files;
  std::vector<std::size_t> times;
  std::string& alf = files["g_dat"];
  alf = detail::concat(detail::alf_times(input), " ", series.bins.size(), " ", series.tau.back(),
                       " 1 ", input.alf_channel, "\n");
  for (std::size_t k = 0; k < detail::alf_times(input); ++k) alf += line_at(times.emplace_back(k));
  // ALF takes its norm from the ends, so they stay, and it inverts the covariance. A time that an
  // identity fixes therefore gets noise of its own: the identity then holds within that error.
  auto covariance = detail::covariance_at(series, times);
  for (const std::size_t k : times) {
    if (series.bins.empty() || std::ranges::binary_search(input.independent_times, k)) continue;
    covariance[k][k] += series.error[k] * series.error[k];
  }
  for (const auto& line : covariance) {
    for (const double entry : line) alf += detail::line_of({entry});
  }

  for (const std::size_t k : input.independent_times) files["ana_cont_data.txt"] += line_at(k);
  for (const auto& line : input.covariance)
    files["ana_cont_covariance.txt"] += detail::line_of(line);
  // SmoQyDEAC drops as many eigenvalues as the whole grid has dependent times, so it gets them all.
  for (std::size_t k = 0; k < series.tau.size(); ++k) files["deac_data.txt"] += line_at(k);
  for (const auto& bin : series.bins) files["deac_bins.txt"] += detail::line_of(bin);
  return files;
}

}  // namespace meron
