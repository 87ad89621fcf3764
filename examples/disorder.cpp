// The superconductor-insulator transition: the stiffness of a 12x12 lattice at T = 0.4 falls to
// zero as the disorder in μ grows. The default is a rough look; an argument multiplies both the
// realisations and their sweeps.

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <iomanip>
#include <iostream>
#include <meron/meron.hpp>
#include <meron/run.hpp>
#include <vector>

int main(int argc, char** argv) {
  const auto effort =
      static_cast<std::uint32_t>(argc > 1 ? std::max(std::strtol(argv[1], nullptr, 10), 1L) : 1);
  const auto lattice = meron::hypercubic<2>({12, 12});
  const std::vector<double> widths{0.5, 1.5, 2.25, 3};
  std::vector<meron::ScanPoint> points;
  for (const double width : widths) {
    const meron::Disorder disorder{.width = width, .realizations = 4 * effort};
    points.push_back(meron::make_disordered_point(lattice, meron::Hubbard{.mu = 1},
                                                  {.beta = 2.5, .warmup = 40}, disorder));
  }
  const meron::ScanResult scan =
      meron::run_scan(points, {.sweeps = std::uint64_t{100} * effort, .chains = 1});
  std::cout << "W     scaled_stiffness\n" << std::left;
  for (std::size_t k = 0; k < widths.size(); ++k) {
    const meron::Result& result = scan.points[k].result;
    std::cout << std::setw(6) << widths[k] << result["scaled_stiffness"] << '\n';
    for (const auto& warning : result.warnings) std::cout << "      warning: " << warning << '\n';
  }
  return 0;
}
