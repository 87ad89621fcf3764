// Meron sectors beside plain reweighting, for spinless fermions at β = 4 as the lattice grows.
// Any argument asks for a longer run, up to 16x16.
#include <cstdint>
#include <ctime>
#include <iomanip>
#include <iostream>
#include <meron/meron.hpp>
#include <sstream>

// Prints the staggered susceptibility and the CPU time that it took.
static meron::Result show(int size, meron::Method method, std::uint64_t sweeps) {
  const std::clock_t start = std::clock();
  meron::Simulator simulator(meron::hypercubic<2>({size, size}), meron::Spinless{.V = 2},
                             {.beta = 4, .method = method});
  meron::Result result = simulator.run({.sweeps = sweeps});
  std::ostringstream value;
  value << result["staggered_susceptibility"];
  std::cout << std::setw(16) << value.str() << std::fixed << std::setprecision(1) << std::setw(7)
            << static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC << " s";
  return result;
}

int main(int argc, char** /*argv*/) {
  const bool long_run = argc > 1;
  const std::uint64_t sweeps = long_run ? 20'000 : 4'000;
  std::cout << "staggered susceptibility\n"
            << "size   meron sectors             reweighting            average sign\n";
  for (const int size : {2, 4, 6, 8, 12, 16}) {
    if (size > 6 && !long_run) break;
    std::cout << std::setw(4) << size;
    show(size, meron::Method::meron_sectors, sweeps);
    const meron::Result plain = show(size, meron::Method::reweight, sweeps);
    std::cout << "   " << plain["average_sign"] << '\n' << std::flush;
  }
  return 0;
}
