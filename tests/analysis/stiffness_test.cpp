#include "meron/analysis/stiffness.hpp"

#include <cmath>

#include "analysis/synthetic.hpp"
#include "support/catch.hpp"

namespace stiffness_test {

using synthetic::sizes;
using synthetic::stiffness_law;

TEST_CASE("the stiffness fit gives back A and L0 on both sides of A = 0") {
  const double a = GENERATE(0.2, 1e-9, 0.0, -1e-9, -0.03, -0.12);
  const meron::Fit fit = meron::fit_stiffness(sizes(stiffness_law(a, 0.5), 1e-5));
  CHECK(fit["A"].mean.value() == Approx(a).margin(1e-7));
  CHECK(fit["ln_L0"].mean.value() == Approx(std::log(0.5)).margin(1e-5));
  CHECK(fit.warnings.empty());
}

TEST_CASE("the errors of the stiffness fit cover the truth") {
  const double a = GENERATE(20.0, 0.1, 0.0, -0.1);
  const auto fit = [a](meron::Random& random) {
    return meron::fit_stiffness(sizes(stiffness_law(a, 0.5), 0.001, &random));
  };
  synthetic::check_coverage(fit, "A", a);
  if (a < 0) synthetic::check_coverage(fit, "ln_L0", std::log(0.5));
}

TEST_CASE("a constant stiffness fixes A but not L0") {
  const meron::Fit fit = meron::fit_stiffness(sizes([](double) { return 6.5; }, 0.002));
  CHECK(fit["A"].mean.value() == Approx(4.5 * 4.5));
  CHECK(fit["ln_L0"] == meron::Estimate{});
}

TEST_CASE("the stiffness fit warns of data outside its form") {
  const auto vanishing = [](double size) { return 2 * std::exp(-size / 60); };
  CHECK_THAT(synthetic::warnings(meron::fit_stiffness(sizes(vanishing, 0.002))),
             Contains("A has no meaning"));
  const auto bump = [](double size) { return size == 32 ? 2.4 : 2.2; };
  CHECK_THAT(synthetic::warnings(meron::fit_stiffness(sizes(bump, 0.002))), Contains("poor fit"));
}

}  // namespace stiffness_test
