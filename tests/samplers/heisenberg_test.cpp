#include <cmath>
#include <cstddef>
#include <span>

#include "meron/lattice/disorder.hpp"
#include "samplers/reference_rows.hpp"

namespace heisenberg_test {
using namespace meron;

TEST_CASE("Loops and worms reproduce the exact Heisenberg table", "[slow]") {
  for (const Reference& row : exact_references("heisenberg")) {
    check_row(row, row.heisenberg(), row.settings(), 20'000);
  }
}

TEST_CASE("Loops and worms reproduce published Heisenberg values", "[slow]") {
  for (const Reference& row : large_references("heisenberg")) {
    const Result result =
        check_row(row, row.heisenberg(), row.settings(), row.size[0] == 4 ? 20'000 : 2000);
    CHECK(result["energy"].error < 1e-3);
  }
}

// The controls themselves, and the susceptibility without one.
struct Contacts {
  static std::size_t prepare(const System& /*system*/) { return 4; }
  static void configuration(const Snapshot& snapshot, std::span<double> sums) {
    sums[0] = snapshot.controls.pair_integral;
    sums[1] = snapshot.pair_integral / 4;
    sums[2] = snapshot.controls.charge_squared;
    sums[3] = snapshot.controls.action;
  }
  static void report(const System& /*system*/, Report& report) {
    report.add("control", [](Averages mean) { return mean[0]; });
    report.add("plain", [](Averages mean) { return mean[1]; });
    report.add("charge control", [](Averages mean) { return mean[2]; });
    report.add("action control", [](Averages mean) { return mean[3]; });
  }
};

TEST_CASE("The control terms of loops have mean 0 and remove noise", "[slow]") {
  Random random(5);
  const auto lattice =
      with_couplings(hypercubic<2>({16, 16}), [&](const Link&) { return 0.5 + random.uniform(); });
  Simulator simulator(lattice, Heisenberg{}, {.beta = 10}, Contacts{});
  const Result result = simulator.run({.sweeps = 15'000});
  check_agrees(result, "control", 0, 0.01);
  check_agrees(result, "charge control", 0, 0.02);
  check_agrees(result, "action control", 0, 0.5);
  CHECK(result["charge control"].error > 0);
  const double error = result["plain"].error.value_or(NAN);
  check_agrees(result, "transverse_staggered_susceptibility", result["plain"].mean.value_or(NAN),
               error / 2, error);
}

}  // namespace heisenberg_test
