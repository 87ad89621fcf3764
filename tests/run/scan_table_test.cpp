#include "meron/run/scan_table.hpp"

#include <string>

#include "support/catch.hpp"

namespace scan_table_test {
using namespace meron;

ScanResult two_points() {
  ScanResult scan;
  for (const double mu : {0.0, 1.5}) {
    PointResult& point = scan.points.emplace_back();
    point.parameters.set("model", std::string("hubbard"));
    point.parameters.set("mu", mu);
    point.parameters.set("beta", 2.0);
    point.result.observables.push_back({"energy", {.mean = -1 - mu, .error = 0.02}});
  }
  scan.points[1].result.observables.push_back({"sign", {.mean = 0.5, .error = 0.3}});
  return scan;
}

TEST_CASE("a scan's table has a row per point, and marks doubtful values") {
  ScanResult scan = two_points();
  scan.points[1].result.warn("the sign drifts", {{.name = "sign"}});
  CHECK(to_table(scan) ==
        "hubbard  beta=2\n"
        "\n"
        "mu   energy    sign\n"
        "0    -1.00(2)  -\n"
        "1.5  -2.50(2)  0.5(3) ?\n"
        "\n"
        "? marks a doubtful value; see the warnings\n"
        "\n"
        "mu=1.5\n"
        "warning: the sign drifts\n");
  CHECK(to_table({}).empty());
}

TEST_CASE("a scan's table continues below where it would be too wide") {
  CHECK(to_table(two_points(), 21) == to_table(two_points()));
  CHECK(to_table(two_points(), 20) ==
        "hubbard  beta=2\n"
        "\n"
        "mu   energy\n"
        "0    -1.00(2)\n"
        "1.5  -2.50(2)\n"
        "\n"
        "mu   sign\n"
        "0    -\n"
        "1.5  0.5(3)\n");
}

}  // namespace scan_table_test
