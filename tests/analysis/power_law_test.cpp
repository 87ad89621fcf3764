#include "meron/analysis/power_law.hpp"

#include <cmath>
#include <sstream>

#include "analysis/synthetic.hpp"
#include "support/catch.hpp"

namespace power_law_test {

double law(double size) { return 0.6 * std::pow(size, 1.77); }

TEST_CASE("a power law without noise gives back its parameters") {
  const meron::Fit fit = meron::fit_power_law(synthetic::sizes(law, 0.002));
  CHECK(fit["gamma"].mean.value() == Approx(1.77));
  CHECK(fit["amplitude"].mean.value() == Approx(0.6));
  CHECK(fit.degrees_of_freedom == 2);
  CHECK(fit.warnings.empty());
}

TEST_CASE("the errors of a power law cover the truth") {
  const auto fit = [](meron::Random& random) {
    return meron::fit_power_law(synthetic::sizes(law, 0.005, &random));
  };
  synthetic::check_coverage(fit, "gamma", 1.77);
  synthetic::check_coverage(fit, "amplitude", 0.6);
}

TEST_CASE("two sizes give the slope between them, and a warning") {
  const meron::Fit fit = meron::fit_power_law({{10, 100, 1}, {100, 10'000, 200}});
  CHECK(fit["gamma"].mean.value() == Approx(2));
  CHECK(fit["gamma"].error.value() == Approx(std::hypot(0.01, 0.02) / std::log(10)));
  std::ostringstream text;
  text << fit;
  CHECK_THAT(text.str(), Contains("2.000(10)") && Contains("no degree of freedom"));
}

TEST_CASE("a susceptibility that saturates is a poor power law") {
  const auto saturating = [](double size) { return law(size) / (1 + (law(size) / 2000)); };
  const meron::Fit fit = meron::fit_power_law(synthetic::sizes(saturating, 0.002));
  CHECK_THAT(synthetic::warnings(fit), Contains("poor fit") && Contains("without the smallest"));
  const meron::Fit good = meron::fit_power_law(synthetic::sizes(law, 0.002));
  CHECK(fit["gamma"].error.value() > 10 * good["gamma"].error.value());
}

TEST_CASE("the p-value of a fit matches tables of the chi-squared distribution") {
  const auto p = [](double chi_squared, std::size_t dof) {
    return meron::Fit{.chi_squared = chi_squared, .degrees_of_freedom = dof}.p_value().value();
  };
  CHECK(p(3.841, 1) == Approx(0.05).epsilon(1e-3));
  CHECK(p(9.210, 2) == Approx(0.01).epsilon(1e-3));
  CHECK(p(11.070, 5) == Approx(0.05).epsilon(1e-3));
  CHECK(p(135.807, 100) == Approx(0.01).epsilon(1e-3));
  CHECK(p(2000, 2000) == Approx(0.4958).epsilon(1e-3));
  CHECK(p(0, 3) == 1);
}

TEST_CASE("a power law refuses data that cannot be fitted") {
  using meron::fit_power_law;
  CHECK_THROWS_WITH(fit_power_law({}), Contains("2 different sizes"));
  CHECK_THROWS_WITH(fit_power_law({{8, 1, 0.1}, {8, 2, 0.1}}), Contains("2 different sizes"));
  CHECK_THROWS_WITH(fit_power_law({{8, 1, 0}, {16, 2, 0.1}}), Contains("error at size 8"));
  CHECK_THROWS_WITH(fit_power_law({{8, 1, 0.1}, {16, -2, 0.1}}), Contains("mean at size 16"));
  CHECK_THROWS_WITH(fit_power_law({{8, NAN, 0.1}, {16, 2, 0.1}}), Contains("mean at size 8"));
}

}  // namespace power_law_test
