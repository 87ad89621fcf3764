#include "meron/statistics/analyse.hpp"

#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "statistics/series.hpp"
#include "support/catch.hpp"

namespace analyse_test {
using namespace meron;
using series::analysed;
using series::Autoregressive;
using series::chain;
using series::warns;

Binning autoregressive(int sweeps, double rho, std::uint64_t seed, double offset = 0) {
  return chain(sweeps,
               [offset, x = Autoregressive(rho, seed)](int) mutable { return offset + x(); });
}

TEST_CASE("an AR(1) series gets its known error and autocorrelation time") {
  const double rho = GENERATE(0.0, 0.5, 0.9);
  const double tau = (1 + rho) / (2 * (1 - rho));
  constexpr int runs = 40;
  double taus = 0;
  double variances = 0;
  for (std::uint64_t run = 0; run < runs; ++run) {
    // Unequal chains, with a last bin of one sweep in the first.
    const Estimate x = analysed(
        {autoregressive(16'385, rho, 2 * run), autoregressive(7000, rho, (2 * run) + 1)})["x"];
    taus += x.tau.value() / runs;
    variances += std::pow(x.error.value(), 2) / runs;
  }
  // From 45 blocks or more these means scatter by 3.3%, and blocks of 24τ miss 4%.
  CHECK(taus == Approx(tau).epsilon(0.12));
  CHECK(variances == Approx(2 * tau / 23'385).epsilon(0.12));
}

TEST_CASE("healthy runs have χ² near 1 and rarely warn", "[slow]") {
  constexpr int runs = 2000;
  double chi_squared = 0;
  int warned = 0;
  for (std::uint64_t run = 0; run < runs; ++run) {
    std::vector<Binning> chains;
    for (std::uint64_t k = 0; k <= run % 4; ++k)
      chains.push_back(autoregressive(2500, 0.6, (4 * run) + k));
    const Result result = analysed(chains);
    chi_squared += std::pow(result["x"].mean.value() / result["x"].error.value(), 2) / runs;
    warned += result.warnings.empty() ? 0 : 1;
  }
  CHECK(chi_squared == Approx(1).margin(0.15));
  CHECK(warned <= 4);
}

TEST_CASE("1e9 plus noise keeps its precision") {
  const Estimate plain = analysed({autoregressive(100'000, 0.5, 1)})["x"];
  const Estimate large = analysed({autoregressive(100'000, 0.5, 1, 1e9)})["x"];
  CHECK(large.mean.value() - 1e9 == Approx(plain.mean.value()).margin(2e-7));
  CHECK(large.error.value() == Approx(plain.error.value()).epsilon(1e-3));
  CHECK(large.tau.value() == Approx(plain.tau.value()).epsilon(1e-3));
}

TEST_CASE("ratios to a fluctuating weight, functions of them, and tables share one jackknife") {
  Report report;
  report.set_first_channel(20);
  report.add("x", [](Averages mean) { return mean[0]; });
  report.add("variance", [](Averages mean) { return mean[1] - (mean[0] * mean[0]); });
  report.add("fixed", [](Averages mean) { return mean[2]; });
  report.add("zero", [](Averages mean) { return mean[2] - 0.37; });
  report.expect_constant("fixed");
  report.expect_constant("zero");
  report.add_table("rows", {{"k", {0, 1}}},
                   [](Averages mean) { return std::vector{mean[0], mean[2]}; });

  constexpr int sweeps = 60'000;
  Random random(5);
  Autoregressive noise(0, 6);
  Binning bins(23);
  std::array<double, 23> sums{};
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    const double weight = std::array{-0.5, 0.0, 1.0, 1.5}[random.below(4)];
    const double x = 3 + noise();
    sums[0] = weight;
    sums[20] = weight * x;
    sums[21] = weight * x * x;
    sums[22] = weight * 0.37;
    bins.add(sums);
  }
  const Result result = analyse(report, {&bins, 1});
  const double unit = std::sqrt(0.875 / sweeps) / 0.5;  // √(⟨w²⟩/N)/⟨w⟩
  CHECK(result["x"].mean.value() == Approx(3).margin(4 * unit));
  CHECK(result["x"].error.value() == Approx(unit).epsilon(0.25));
  CHECK(result["variance"].mean.value() == Approx(1).margin(4 * unit));
  CHECK(result["variance"].error.value() == Approx(unit * std::sqrt(0.8)).epsilon(0.25));
  CHECK(result["variance"].tau.value() == Approx(0.5).epsilon(0.45));
  CHECK(result["fixed"].error == 0);
  CHECK(result["zero"].error == 0);
  CHECK(result.table("rows").values[0].error == result["x"].error);
  CHECK(result.table("rows").values[1].error == 0);
  CHECK(result.warnings.empty());
}

TEST_CASE("too little data gives no estimate") {
  for (const int sweeps : {0, 1, 2, 31}) {
    const Result result = analysed({autoregressive(sweeps, 0, 1), Binning(2)});
    CHECK_FALSE(result["x"].error);
    CHECK(result["x"].mean.has_value() == (sweeps > 0));
    CHECK(warns(result, "too little data"));
  }
  const auto constant = [](int) { return 0.1; };
  CHECK_FALSE(analysed({chain(100, constant)})["x"].error);
  CHECK(analysed({chain(1000, constant)})["x"] == Estimate{0.1, 0});

  Binning weightless(2);
  for (int sweep = 0; sweep < 1000; ++sweep) weightless.add(std::array<double, 2>{0, 1});
  CHECK(analysed({weightless})["x"] == Estimate{});
}

TEST_CASE("each kind of trouble is flagged") {
  Autoregressive noise(0, 9);
  SECTION("a ramp") {
    CHECK(warns(analysed({chain(5000, [](int sweep) { return 1.0 * sweep; })}), "drifts in x"));
    CHECK(warns(analysed({chain(5000, [&](int sweep) { return noise() + (1e-4 * sweep); })}),
                "drifts"));
  }
  SECTION("ramps that cancel between chains") {
    CHECK(warns(analysed({chain(5000, [&](int sweep) { return noise() + (2e-4 * sweep); }),
                          chain(5000, [&](int sweep) { return noise() + 1 - (2e-4 * sweep); })}),
                "drifts"));
  }
  SECTION("short bins") { CHECK(warns(analysed({autoregressive(3000, 0.99, 1)}), "too short")); }
  SECTION("chains that disagree, unless the number is a diagnostic") {
    const std::vector chains{autoregressive(5000, 0, 1), autoregressive(5000, 0, 2, 0.2)};
    CHECK(warns(analysed(chains), "disagree on x"));
    Report report;
    report.add_diagnostic("x", [](Averages mean) { return mean[1]; });
    CHECK(analyse(report, chains).warnings.empty());
  }
  SECTION("chains frozen at different values") {
    CHECK(
        warns(analysed({chain(500, [](int) { return 1.0; }), chain(500, [](int) { return 2.0; })}),
              "disagree"));
  }
  SECTION("one rare event") {
    CHECK(warns(analysed({chain(5000, [&](int sweep) { return sweep == 2000 ? 300 : noise(); })}),
                "outlying"));
  }
  SECTION("a sector that is hardly visited") {
    Report report;
    report.need_sector("two-meron", 1);
    const auto visiting_every = [&](int period) {
      const Binning bins = chain(5000, [&](int sweep) { return sweep % period == 0 ? 1.0 : 0.0; });
      return analyse(report, {&bins, 1});
    };
    CHECK(warns(visiting_every(1000), "two-meron sector was hardly visited (5 times)"));
    CHECK(visiting_every(10).warnings.empty());
  }
  SECTION("a sign that is consistent with zero") {
    Binning bins(2);
    for (int sweep = 0; sweep < 5000; ++sweep) bins.add(std::array<double, 2>{noise() + 0.01, 1});
    CHECK(warns(analysed({bins}), "sign is consistent with zero"));
  }
}

// The observables "ramp" and "noise", and a table with rows like them and one with a rare event.
Result with_troubled_rows(Report report = {}) {
  report.set_first_channel(1);
  report.add("ramp", [](Averages mean) { return mean[0]; });
  report.add("noise", [](Averages mean) { return mean[1]; });
  report.add_table("rows", {{"k", {0, 1, 2}}},
                   [](Averages mean) { return std::vector{mean[1], mean[0], mean[2]}; });
  Autoregressive noise(0, 3);
  Binning bins(4);
  for (int sweep = 0; sweep < 5000; ++sweep) {
    bins.add(std::array<double, 4>{1, noise() + (2e-4 * sweep), noise(), sweep == 99 ? 1.0 : 0});
  }
  return analyse(report, {&bins, 1});
}

TEST_CASE("a trouble casts doubt on the observables and rows that have it") {
  const Result result = with_troubled_rows();
  CHECK(warns(result, "drifts in ramp, 1 row of rows;"));
  CHECK_FALSE(result.doubts("ramp").empty());
  CHECK(result.doubts("noise").empty());
  CHECK(result.doubtful_rows("rows") == std::vector{false, true, true});
}

TEST_CASE("a rare sector casts doubt on all that it does not spare") {
  Report report;
  report.need_sector("rare", 3, 0, {"noise"});
  const Result result = with_troubled_rows(report);
  CHECK(warns(result, "(1 times), so terms may be missing from ramp, rows;"));
  CHECK(result.doubts("noise").empty());
  CHECK(result.doubtful_rows("rows") == std::vector{true, true, true});
}

TEST_CASE("a value that never changed is doubtful unless it is expected to be constant") {
  Report report = series::report_of_x();
  report.add("rare", [](Averages) { return 1.0; });
  report.add("symmetric", [](Averages) { return 1.0; });
  report.expect_constant("symmetric");
  const std::vector<Column> columns{{"k", {0, 1, 2}}};
  report.add_table("mixed", columns, [](Averages mean) { return std::vector{mean[0], 0.25, 0.0}; });
  report.add_table("still", columns, [](Averages) { return std::vector{1.0, 1.0, 1.0}; });
  const Result result = analyse(report, std::vector{autoregressive(5000, 0, 1)});
  CHECK(warns(result, "never changed rare, 1 row of mixed, 3 rows of still, so"));
  CHECK(result.doubts("symmetric").empty());
  CHECK(result.doubtful_rows("mixed") == std::vector{false, false, true});
}

TEST_CASE("a long table of healthy rows raises no alarm") {
  constexpr std::size_t rows = 2000;
  Report report;
  report.set_first_channel(1);
  report.add_table("rows", {{"k", std::vector<double>(rows)}}, [](Averages mean) {
    std::vector<double> values(rows);
    for (std::size_t row = 0; row < rows; ++row) values[row] = mean[row];
    return values;
  });
  Autoregressive noise(0, 4);
  std::vector<double> sums(rows + 1, 1);
  std::vector chains(2, Binning(sums.size()));
  for (std::size_t sweep = 0; sweep < 512; ++sweep) {
    for (std::size_t row = 1; row <= rows; ++row) sums[row] = noise();
    chains[sweep % 2].add(sums);
  }
  CHECK(analyse(report, chains).warnings.empty());
}

TEST_CASE("an error that would not cover one term is doubtful, and stays as it is") {
  // The error is about 0.01, and a term of size s would add s/10 000.
  const std::vector chains{autoregressive(10'000, 0, 1)};
  const auto with_terms = [&](double usual, std::optional<double> own = {}) {
    Report report = series::report_of_x();
    report.add_table("rows", {{"k", {0, 1}}},
                     [](Averages mean) { return std::vector{mean[0], 10 * mean[0]}; });
    report.set_default_term_size(usual);
    if (own) report.set_term_size("x", *own);
    return analyse(report, chains);
  };
  CHECK(with_terms(1000).warnings.empty());
  const Result doubted = with_terms(3000);
  CHECK(warns(doubted, "too few sweeps to resolve x, 1 row of rows"));
  CHECK(doubted.doubtful_rows("rows") == std::vector{true, false});
  CHECK(doubted["x"] == with_terms(0)["x"]);
  CHECK(with_terms(3000, 1).doubts("x").empty());
}

TEST_CASE("an error from a few events must cover more of a term") {
  const auto is_sound = [](int spacing, double event) {
    Report report = series::report_of_x();
    report.set_default_term_size(1);
    const std::vector chains{
        chain(8192, [&](int sweep) { return sweep % spacing == spacing / 2 ? event : 0; })};
    return analyse(report, chains).warnings.empty();
  };
  CHECK(is_sound(1700, 1));
  CHECK_FALSE(is_sound(1700, 0.1));
  CHECK(is_sound(410, 0.05));  // the same error from 20 events
}

TEST_CASE("a constant row is an identity, unless its table has none") {
  Report report = series::report_of_x();
  report.add_table("rows", {{"k", {0, 1}}}, [](Averages mean) { return std::vector{1, mean[0]}; });
  report.set_default_term_size(1);
  const std::vector chains{autoregressive(10'000, 0, 1)};
  CHECK(analyse(report, chains).warnings.empty());
  report.expect_change("rows");
  CHECK(analyse(report, chains).doubtful_rows("rows") == std::vector{true, false});
}

}  // namespace analyse_test
