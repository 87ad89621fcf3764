#include "meron/analysis/transition.hpp"

#include <cmath>
#include <map>
#include <vector>

#include "analysis/synthetic.hpp"
#include "support/catch.hpp"

namespace transition_test {

using Scan = std::map<double, std::vector<meron::SizePoint>>;
constexpr double critical = 0.53;

Scan scan(const std::vector<double>& temperatures, double error, meron::Random* random = nullptr) {
  Scan data;
  for (const double temperature : temperatures) {
    const double t = temperature - critical;
    const auto law = synthetic::stiffness_law((-4 * t) + (20 * t * t), 0.5 * std::exp(5 * t));
    data[temperature] = synthetic::sizes(law, error, random);
  }
  return data;
}

TEST_CASE("T_c comes from the temperatures near it alone") {
  Scan data = scan({0.2, 0.5, 0.52, 0.54, 0.56}, 0.001);
  data[0.7] = synthetic::sizes([](double size) { return 2 * std::exp(-size / 60); }, 0.001);
  data[2.0] = {{16, 0, 0}, {32, 0, 0}};
  data[0.51] = {{16, 2.4, 0.01}};
  const meron::TransitionFit fit = meron::fit_transition(data);
  CHECK(fit["critical_temperature"].mean.value() == Approx(critical));
  CHECK(fit.temperatures == std::vector{0.5, 0.52, 0.54, 0.56});
  CHECK(fit.degrees_of_freedom == 9);
  CHECK(fit.warnings.empty());
}

TEST_CASE("the error of T_c covers the truth") {
  const auto fit = [](meron::Random& random) {
    return meron::fit_transition(scan({0.5, 0.515, 0.526, 0.54, 0.555}, 0.002, &random));
  };
  synthetic::check_coverage(fit, "critical_temperature", critical);
}

// Kosterlitz's flow dy/ds = -y² f², df/ds = (2 - y) f has the invariant f² - 4/y - 2 ln y.
// The paper's form is its leading order in y - 2. Here y = 2.3 - 7 (T - T_c) at L = 16.
TEST_CASE("the full renormalisation flow shifts T_c by less than 0.002") {
  const auto fugacity_squared = [](double y) { return (4 / y) + (2 * std::log(y / 2)) - 2; };
  Scan data;
  for (const double temperature : {0.5, 0.515, 0.526, 0.54, 0.555}) {
    const double t = temperature - critical;
    const auto law = [&](double size) {
      double y = 2.3 - (7 * t);
      for (int step = 0; step < 1000; ++step) {
        y -= y * y * (fugacity_squared(y) + t - (10 * t * t)) * std::log(size / 16) / 1000;
      }
      return y;
    };
    data[temperature] = synthetic::sizes(law, 0.002);
  }
  const meron::Estimate fitted = meron::fit_transition(data)["critical_temperature"];
  CHECK(fitted.mean.value() == Approx(critical).margin(0.002));
}

TEST_CASE("a doubtful T_c says why") {
  const auto warnings = [](const Scan& data) {
    return synthetic::warnings(meron::fit_transition(data));
  };
  CHECK_THAT(warnings(scan({0.49, 0.51, 0.525}, 0.0005)), Contains("extrapolated"));
  CHECK_THAT(warnings(scan({0.52, 0.54}, 0.001)), Contains("curvature"));
  CHECK_THAT(warnings(scan({0.529, 0.53, 0.531}, 0.01)), Contains("does not clearly fall"));

  Scan corrected = scan({0.5, 0.52, 0.54, 0.56}, 0.001);
  for (auto& entry : corrected) entry.second.front().mean += 0.03;
  CHECK_THAT(warnings(corrected), Contains("without the smallest size"));

  CHECK_THROWS_WITH(meron::fit_transition(scan({0.2, 0.53}, 0.001)), Contains("the data have 1"));
}

}  // namespace transition_test
