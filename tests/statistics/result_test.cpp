#include "meron/statistics/result.hpp"

#include <sstream>

#include "support/catch.hpp"

namespace result_test {
using namespace meron;

TEST_CASE("an error is printed in units of the last digit") {
  const auto text = [](double mean, double error) { return to_string(Estimate{mean, error}); };
  CHECK(text(1.12768, 0.00021) == "1.1277(2)");
  CHECK(text(1.12768, 0.00013) == "1.12768(13)");
  CHECK(text(-3.24099, 0.00097) == "-3.2410(10)");
  CHECK(text(292.4, 1.4) == "292.4(14)");
  CHECK(text(12345, 260) == "12300(300)");
  CHECK(text(-0.0001, 0.03) == "0.00(3)");
  CHECK(text(2.347e-9, 4e-11) == "2.35(4)e-9");
  CHECK(text(3.1e20, 5e19) == "3.1(5)e20");
  CHECK(text(1e9 + 0.25, 0.03) == "1000000000.25(3)");
  CHECK(text(0.5, 0) == "0.5");
  CHECK(to_string(Estimate{.mean = 1}) == "no estimate");
}

TEST_CASE("a result prints its observables, tables and warnings") {
  Result result{.observables = {{"density", {1.1277, 0.0002, 0.84}}, {"sign", {}}},
                .tables = {{"profile", {{"x", {0, 1}}}, {{1, 0}, {0.52, 0.03}}}}};
  result.warn("take care", {{"sign"}, {"profile", {1}}});
  std::ostringstream out;
  out << result;
  CHECK(out.str() ==
        "observable  value        tau\n"
        "density     1.1277(2)    0.8\n"
        "sign        no estimate  doubtful\n"
        "\n"
        "x  profile\n"
        "0  1\n"
        "1  0.52(3)  doubtful\n"
        "warning: take care\n");
  CHECK(result.contains("profile"));
  CHECK_FALSE(result.contains("energy"));
  CHECK_THROWS_WITH(result["energy"], Contains("'energy'") && Contains("density, sign"));
  CHECK_THROWS_AS(result.table("density"), InputError);
}

TEST_CASE("a warning concerns its subjects, and every value if it was given none") {
  Result result{.observables = {{"x", {1, 0.1}}, {"y", {1, 0.1}}},
                .tables = {{"rows", {{"k", {0, 1}}}, {{1, 0.1}, {2, 0.1}}}}};
  result.warn("a remark", {});
  result.warn("about x", {{"x"}, {"rows", {0}}});
  CHECK(result.doubts("x") == std::vector<std::string>{"about x"});
  CHECK(result.doubts("y").empty());
  CHECK(result.doubtful_rows("rows") == std::vector{true, false});
  result.warnings.emplace_back("about all");
  CHECK(result.doubts("y") == std::vector<std::string>{"about all"});
  CHECK(result.doubtful_rows("rows") == std::vector{true, true});
  CHECK(result.warnings.size() == 3);
  CHECK_THROWS_AS(result.doubts("z"), InputError);
}

}  // namespace result_test
