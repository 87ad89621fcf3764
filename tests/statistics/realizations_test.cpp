#include "meron/statistics/realizations.hpp"

#include <vector>

#include "statistics/series.hpp"
#include "support/catch.hpp"

namespace realizations_test {
using namespace meron;

Result sample(double x, double error) {
  return {.observables = {{"x", {x, error, 1}}},
          .tables = {{"rows", {{"k", {0}}}, {{2 * x, error}}}}};
}

TEST_CASE("the error of a disorder average is the scatter, and at least the sampling error") {
  std::vector<Result> results;
  for (int k = 1; k <= 9; ++k) results.push_back(sample(k, 0.01));
  const Result mean = average_realizations(results);
  CHECK(mean["x"].mean.value() == Approx(5));
  CHECK(mean["x"].error.value() == Approx(std::sqrt(7.5 / 9)));
  CHECK(mean.table("rows").values[0].error.value() == Approx(2 * std::sqrt(7.5 / 9)));
  CHECK(mean.warnings.empty());

  const Result alike = average_realizations(std::vector(4, sample(1, 0.2)));
  CHECK(alike["x"].error.value() == Approx(0.1));
  CHECK(series::warns(alike, "4 realizations"));
  CHECK(average_realizations(std::vector(9, sample(0.1, 0)))["x"].error == 0);
}

TEST_CASE("a realisation without a sign problem has the average sign 1") {
  std::vector<Result> results(8, sample(1, 0.1));
  results[0].observables.push_back({"average_sign", {0.2, 0.01}});
  const Result mean = average_realizations(results);
  CHECK(mean["average_sign"].mean.value_or(0) == Approx(0.9));
  CHECK(mean.warnings.empty());
}

TEST_CASE("a disorder average says what its realisations lack or doubt") {
  std::vector<Result> results(8, sample(1, 0.1));
  results[1].warnings = {"independent chains disagree on x"};
  results[2].warnings = {"independent chains disagree on y"};
  results[3].observables.push_back({"y", {1, 0.1}});
  results[4].tables[0].columns[0].values = {7};
  results[5].observables[0].estimate.error.reset();
  const Result mean = average_realizations(results);
  CHECK(series::warns(mean, "in 2 of 8 realizations: independent chains disagree on x"));
  CHECK(series::warns(mean, "y has no average"));
  CHECK(series::warns(mean, "rows is left out"));
  CHECK(mean["y"] == Estimate{});
  CHECK_FALSE(mean["x"].error);
  CHECK(mean.tables.empty());
}

TEST_CASE("a disorder average doubts what any realisation doubts") {
  Result sound = sample(1, 0.1);
  sound.observables.push_back({"y", {1, 0.1}});
  std::vector<Result> results(8, sound);
  results[1].warn("independent chains disagree on x", {{"x"}});
  results[2].warn("independent chains disagree on 1 row of rows", {{"rows", {0}}});
  const Result mean = average_realizations(results);
  CHECK(mean.doubts("x") == mean.warnings);
  CHECK(mean.doubtful_rows("rows") == std::vector{true});
  CHECK(mean.doubts("y").empty());
  results[3].warnings.emplace_back("the method can freeze");
  CHECK(average_realizations(results).doubts("y").size() == 1);
}

TEST_CASE("a value that never changed is doubtful only if its average has no error either") {
  Result constant = sample(0, 0);
  constant.warn("the sweeps never changed x, 1 row of rows", {{"x"}, {"rows", {0}}});
  std::vector<Result> results(8, constant);
  CHECK(series::warns(average_realizations(results), "never changed x, 1 row of rows"));
  results[0] = sample(1, 0.1);
  CHECK(average_realizations(results).warnings.empty());
}

TEST_CASE("an average is unresolved only if no realisation resolves it") {
  Result unresolved = sample(1e-8, 1e-10);
  unresolved.warn("too few sweeps to resolve x, 1 row of rows", {{"x"}, {"rows", {0}}});
  std::vector<Result> results(8, unresolved);
  results[0] = sample(0, 0);
  CHECK(series::warns(average_realizations(results), "to resolve x, 1 row of rows"));
  results[0] = sample(1, 0.1);
  CHECK(average_realizations(results).warnings.empty());
}

}  // namespace realizations_test
