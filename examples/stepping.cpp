// A simulator in a loop of one's own: chosen observables, single steps, and a saved state.
#include <iostream>
#include <meron/meron.hpp>

int main() {
  const auto make_simulator = [] {
    return meron::Simulator(meron::hypercubic<2>({8, 8}), meron::Heisenberg{.field = 1},
                            {.beta = 4}, meron::EstimatorList(meron::Magnetization{}));
  };
  auto simulator = make_simulator();
  while (simulator.sweeps() < 500) simulator.step();

  meron::Archive saved;
  saved(simulator);  // saved.bytes() is a string to keep

  auto later = make_simulator();
  meron::Archive loading(saved.bytes());
  loading(later);
  const meron::Result result = later.run({.sweeps = 1500});

  const meron::Estimate m = result["magnetization"];
  if (m.mean && m.error) std::cout << *m.mean << " +- " << *m.error << '\n';
  for (const auto& warning : result.warnings) std::cout << "warning: " << warning << '\n';
  return result == simulator.run({.sweeps = 1500}) ? 0 : 1;
}
