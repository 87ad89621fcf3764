#include "meron/statistics/merge.hpp"

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "statistics/series.hpp"
#include "support/catch.hpp"

namespace merge_test {
using namespace meron;

// Of x, and of a table of x and 2x, whose true means are 0.
IndependentRun noisy_run(int sweeps, std::uint64_t seed) {
  Report report;
  report.set_first_channel(1);
  report.keep_table_bins();
  report.add("x", [](Averages mean) { return mean[0]; });
  report.add_table("rows", {{"k", {0, 1}}},
                   [](Averages mean) { return std::vector{mean[0], 2 * mean[0]}; });
  series::Autoregressive noise(0.3, seed);
  const std::vector chains{series::chain(sweeps, [&](int) { return noise(); })};
  return {analyse(report, chains), 1.0 * sweeps};
}

TEST_CASE("merged runs of unequal lengths have true errors and bins, and raise no alarm") {
  double squares = 0;
  double covariances = 0;
  int alarms = 0;
  constexpr int trials = 400;
  for (std::uint64_t trial = 0; trial < trials; ++trial) {
    const Result merged =
        merge(std::vector{noisy_run(500, 3 * trial), noisy_run(1000, (3 * trial) + 1),
                          noisy_run(4000, (3 * trial) + 2)});
    const double error = merged["x"].error.value();
    squares += std::pow(merged["x"].mean.value() / error, 2) / trials;
    covariances += covariance(merged.table("rows"), {0, 1})[0][1] / (2 * error * error) / trials;
    for (const auto& warning : merged.warnings) alarms += warning.starts_with("the merged") ? 1 : 0;
  }
  CHECK(squares == Approx(1).margin(0.28));  // 4 σ
  CHECK(covariances == Approx(1).margin(0.05));
  CHECK(alarms <= 1);
}

TEST_CASE("only the rows on which runs disagree are doubtful") {
  std::vector runs{noisy_run(2000, 1), noisy_run(2000, 2)};
  Estimate& row = runs[1].result.tables[0].values[1];
  row.mean = row.mean.value() + (12 * row.error.value());
  const Result merged = merge(runs);
  CHECK(merged.doubtful_rows("rows") == std::vector{false, true});
  CHECK(merged.doubts("x").empty());
  CHECK(merged.table("rows").values[1].error.value() > 4 * row.error.value());
}

TEST_CASE("runs at a fixed density may differ as much as their densities do") {
  const auto doubts = [](double shift) {
    const auto run = [](double density, double x) {
      return IndependentRun{{.observables = {{"density", {density, 1e-4}},
                                             {"chemical_potential", {density, 1e-3}},
                                             {"x", {x, 0.01}}}}};
    };
    return merge(std::vector{run(0.9, 1), run(0.901, 1 + shift)}).warnings.size();
  };
  CHECK(doubts(0.1) == 0);
  CHECK(doubts(1) == 1);
}

TEST_CASE("merged disorder averages are the average of all their realisations") {
  std::vector<Result> samples;
  Random random(5);
  for (int k = 0; k < 12; ++k) {
    const Estimate value{random.uniform(), 0.001};
    samples.push_back({.observables = {{"x", value}}, .tables = {{"rows", {{"k", {0}}}, {value}}}});
  }
  const auto part = [&](std::size_t first, std::uint32_t count) {
    Result result = average_realizations(std::span(samples).subspan(first, count), true);
    return IndependentRun{.result = result, .realizations = count};
  };
  const Result whole = part(0, 12).result;
  const Result merged = merge(std::vector{part(0, 1), part(1, 4), part(5, 7)});
  CHECK(merged["x"].mean.value() == Approx(whole["x"].mean.value()));
  CHECK(merged["x"].error.value() == Approx(whole["x"].error.value()));
  CHECK(covariance(merged.table("rows"), {0})[0][0] ==
        Approx(covariance(whole.table("rows"), {0})[0][0]));
  CHECK(merged.warnings.empty());
  CHECK_THROWS_AS(merge(std::vector{part(0, 2), noisy_run(100, 1)}), InputError);
}

}  // namespace merge_test
