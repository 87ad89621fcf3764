// Pair, density and spin correlations of the Hubbard variant below T_c, along one axis.
#include <cstddef>
#include <iostream>
#include <meron/correlations.hpp>
#include <meron/meron.hpp>

int main() {
  constexpr int L = 12;
  meron::Simulator simulator(meron::hypercubic<2>({L, L}), meron::Hubbard{.mu = 1}, {.beta = 2},
                             meron::Compressibility{}, meron::PairCorrelation{},
                             meron::DensityCorrelation{}, meron::SpinCorrelation{},
                             meron::PairTimeCorrelation(8));
  const meron::Result result = simulator.run({.sweeps = 1500});

  std::cout << "compressibility " << result["compressibility"] << '\n';
  for (const char* name : {"pair_correlation", "density_correlation", "spin_correlation"}) {
    std::cout << "\ndx  " << name << '\n';
    const meron::Table& table = result.table(name);
    for (std::size_t row = 0; row <= L / 2; ++row) {  // dx runs fastest
      std::cout << table.columns[0].values[row] << "   " << table.values[row] << '\n';
    }
  }
  std::cout << '\n' << result.table("pair_time_correlation");
  for (const auto& warning : result.warnings) std::cout << "warning: " << warning << '\n';
  return 0;
}
