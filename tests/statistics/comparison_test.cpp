#include "meron/statistics/comparison.hpp"

#include "support/catch.hpp"

namespace comparison_test {
using namespace meron;

Result single(const char* name, Estimate estimate) { return {.observables = {{name, estimate}}}; }

TEST_CASE("A comparison fails for a deviation, for a wide or missing error, and for nothing") {
  const Result truth = single("energy", {2.0, 0.0});
  const Comparison close = compare(single("energy", {2.02, 0.01}), truth);
  CHECK(close);
  CHECK(close.largest_deviation == Approx(2));
  CHECK_THAT(compare(single("energy", {2.05, 0.01}), truth).failures.at(0), Contains("differs"));
  CHECK_THAT(compare(single("energy", {2.0, 0.2}), truth).failures.at(0), Contains("too noisy"));
  CHECK_FALSE(compare(single("energy", {.mean = 2.0}), truth));
  CHECK_FALSE(compare(single("density", {2.0, 0.01}), truth));
}

TEST_CASE("A comparison goes through the rows of tables") {
  const auto table = [](double last, double error, double x) {
    return Result{.tables = {{"g", {{"dx", {0, x}}}, {{1.0, error}, {last, error}}}}};
  };
  CHECK(compare(table(0.5, 0.01, 1), table(0.5, 0, 1)).values == 2);
  CHECK_THAT(compare(table(0.6, 0.01, 1), table(0.5, 0, 1)).failures.at(0), Contains("g[1]"));
  CHECK_THROWS_WITH(compare(table(0.5, 0.01, 1), table(0.5, 0, 2)), Contains("different rows"));
}

}  // namespace comparison_test
