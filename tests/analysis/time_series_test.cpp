#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <string>
#include <utility>
#include <vector>

#include "analysis/synthetic.hpp"
#include "meron/analysis/continuation.hpp"
#include "meron/analysis/gap.hpp"

namespace {

using Poles = std::vector<std::pair<double, double>>;  // the energy and the weight
using meron::fit_gap;
using meron::SpectralChannel;

meron::TimeSeries series_of_poles(const Poles& poles, double beta) {
  meron::TimeSeries series;
  for (int k = 0; k <= 16; ++k) {
    const double tau = series.tau.emplace_back(beta * k / 16);
    double& mean = series.mean.emplace_back();
    for (const auto& [energy, weight] : poles) {
      mean += weight * std::exp(-energy * tau) / (1 + std::exp(-beta * energy));
    }
  }
  series.error.resize(17);
  return series;
}

// Neighbouring times have a correlation of 0.8, and G(0) + G(β) does not fluctuate.
meron::TimeSeries with_noisy_bins(meron::TimeSeries series, double error, std::size_t bins,
                                  meron::Random& random) {
  const auto count = static_cast<double>(bins);
  series.bins.assign(bins, series.mean);
  for (std::vector<double>& bin : series.bins) {
    const double first = synthetic::gaussian(random);
    double noise = first;
    for (std::size_t k = 0; k < 17; ++k) {
      bin[k] += error * std::sqrt(count) * (k == 16 ? -first : noise);
      noise = (0.8 * noise) + (0.6 * synthetic::gaussian(random));
    }
  }
  for (std::size_t k = 0; k < 17; ++k) {
    series.mean[k] = 0;
    for (const auto& bin : series.bins) series.mean[k] += bin[k] / count;
    for (const auto& bin : series.bins) series.error[k] += std::pow(bin[k] - series.mean[k], 2);
    series.error[k] = std::sqrt(series.error[k] / (count * (count - 1)));
  }
  return series;
}

}  // namespace

TEST_CASE("the gaps of an exact Green function are its poles") {
  const auto two = fit_gap(series_of_poles({{2, 0.4}, {-4, 0.6}}, 2));
  CHECK(*two["gap"].mean == Approx(2));
  CHECK(two["gap"].error == 0);
  CHECK(*two["hole_gap"].mean == Approx(4));
  CHECK(*two["mean_gap"].mean == Approx(3));
  CHECK(*two["hole_weight"].mean == Approx(0.6));
  CHECK(two.warnings.empty());

  const auto hole = fit_gap(series_of_poles({{-3, 1}}, 5));
  CHECK(*hole["hole_gap"].mean == Approx(3));
  CHECK_FALSE(hole["particle_gap"].mean);
  CHECK(hole.warnings.empty());

  CHECK(*fit_gap(series_of_poles({{2.5, 0.5}, {-2.5, 0.5}}, 3))["mean_gap"].mean == Approx(2.5));
  CHECK(*fit_gap(series_of_poles({{1, 0.5}, {4, 0.5}}, 3))["particle_gap"].mean == Approx(1));
  CHECK(*fit_gap(series_of_poles({{0, 1}}, 3))["gap"].mean == Approx(0).margin(1e-3));
}

TEST_CASE("a gap that moves with the window says so") {
  const auto band = series_of_poles({{1, 0.1}, {3, 0.4}, {-2, 0.1}, {-5, 0.4}}, 4);
  CHECK_THAT(synthetic::warnings(fit_gap(band)), Contains("moves to"));
  meron::Random random(1);
  CHECK_THAT(synthetic::warnings(fit_gap(with_noisy_bins(band, 1e-5, 60, random))),
             Contains("moves to") && Contains("poor fit"));
  CHECK_THAT(synthetic::warnings(fit_gap(with_noisy_bins(band, 10, 60, random))),
             Contains("no clear decay"));
  CHECK_THROWS_WITH(fit_gap(band, {.margin = 0.4}), Contains("3 independent times"));
  CHECK_THROWS_WITH(fit_gap(band, {.margin = -1}), Contains("margin = -1"));
  CHECK_THROWS_WITH(fit_gap({}), Contains("do not rise"));
}

TEST_CASE("the error of a gap covers the truth, with correlated times", "[slow]") {
  const auto fit = [](const Poles& poles, double beta, double error, std::size_t bins) {
    return [=](meron::Random& random) {
      return fit_gap(with_noisy_bins(series_of_poles(poles, beta), error, bins, random));
    };
  };
  synthetic::check_coverage(fit({{2, 0.4}, {-4, 0.6}}, 2, 1e-4, 32), "hole_gap", 4);
  synthetic::check_coverage(fit({{3, 0.4}, {-5, 0.6}}, 5, 1e-4, 60), "gap", 3);
  synthetic::check_coverage(fit({{2, 1}}, 1.5, 1e-3, 60), "gap", 2);
}

TEST_CASE("few bins still give the error of a gap") {
  meron::Random random(2);
  double scatter = 0;
  double variance = 0;
  for (int k = 0; k < 200; ++k) {
    const auto series = with_noisy_bins(series_of_poles({{2, 0.4}, {-4, 0.6}}, 2), 1e-4, 8, random);
    const meron::Estimate gap = fit_gap(series)["gap"];
    scatter += std::pow(*gap.mean - 2, 2);
    variance += std::pow(*gap.error, 2);
  }
  CHECK(scatter / variance == Approx(1).margin(0.43));  // four errors
}

TEST_CASE("a table in time falls into its places") {
  constexpr double k = 1.5 * std::numbers::pi;
  meron::Table table{"g",
                     {{"k_x", {0, k, 0, k}}, {"tau", {0, 0, 2, 2}}},
                     {{1, 0.5}, {2, 0.5}, {3, 0.5}, {4, 0.5}},
                     {{0.5, 2.5, 3.5, 4.5}, {1.5, 1.5, 2.5, 3.5}}};
  CHECK(meron::time_series(table).size() == 2);
  const meron::TimeSeries last = meron::time_series(table, {{"k_x", -1.57}}).at(0);
  CHECK(last.mean == std::vector{2., 4.});
  CHECK(last.bins.at(1) == std::vector{1.5, 3.5});
  CHECK_THROWS_WITH(meron::time_series(table, {{"k_x", 1}}), Contains("the nearest has 0"));
  CHECK_THROWS_WITH(meron::time_series(table, {{"dx", 1}}), Contains("choose from k_x"));

  table.columns[0].name = "basis_from";
  table.columns.push_back({"distance", {0, 0, 0, 0}});
  const meron::TimeSeries local = meron::local_time_series(table);
  CHECK(local.mean == std::vector{1.5, 3.5});
  CHECK(local.error[0] == Approx(0).margin(1e-15));
  CHECK(local.error[1] == Approx(0.5));
}

TEST_CASE("the input of a continuation leaves out the times that others fix") {
  meron::Random random(3);
  const auto fermion = with_noisy_bins(series_of_poles({{2, 0.4}, {-4, 0.6}}, 2), 1e-4, 60, random);
  const auto particle = meron::continuation_input(fermion, SpectralChannel::particle);
  CHECK(particle.independent_times.size() == 16);
  CHECK(particle.warnings.empty());
  CHECK(particle.covariance[3][3] == Approx(std::pow(fermion.error[3], 2)));
  const auto files = meron::continuation_files(particle);
  CHECK(files.at("g_dat").starts_with("17 60 2 1 P\n0 "));
  CHECK(std::ranges::count(files.at("g_dat"), '\n') == 1 + 17 + (17 * 17));
  CHECK(std::ranges::count(files.at("ana_cont_covariance.txt"), '\n') == 16);
  CHECK(std::ranges::count(files.at("deac_bins.txt"), '\n') == 60);

  auto conserved = fermion;
  for (std::vector<double>& bin : conserved.bins) bin[5] = bin[4];
  CHECK_THAT(meron::continuation_input(conserved, SpectralChannel::particle).warnings.at(0),
             Contains("singular"));
  CHECK_THROWS_WITH(meron::continuation_input(fermion, SpectralChannel::particle_hole),
                    Contains("not particle-hole"));

  const auto even = series_of_poles({{1, 0.5}, {-1, 0.5}}, 2);
  const auto boson = meron::continuation_input(with_noisy_bins(even, 1e-4, 12, random),
                                               SpectralChannel::particle_hole);
  CHECK(meron::continuation_files(boson).at("g_dat").starts_with("9 12 2 1 PH\n"));
  CHECK(boson.series.bins[5][2] == boson.series.bins[5][14]);
  CHECK_THAT(boson.warnings.at(0), Contains("12 bins give a rough"));
  CHECK_THROWS_WITH(meron::continuation_input(even, SpectralChannel::particle),
                    Contains("no errors"));
}
