// An observable of one's own: the density structure factor at one wave vector. It is printed next
// to the library's exact value, which is how to test any estimator.
#include <cmath>
#include <cstddef>
#include <iostream>
#include <meron/correlations.hpp>
#include <meron/exact.hpp>
#include <meron/meron.hpp>
#include <numbers>
#include <span>

// ⟨X²⟩/V with X = Σ_i cos(k x_i) ν_i, for a chain.
class DensityWave {
 public:
  explicit DensityWave(double k) : k_(k) {}

  std::size_t prepare(const meron::System& system) {
    beta_ = system.beta();
    return 1;  // sums per sweep
  }

  void cluster(const meron::Cluster& cluster) {
    double x = 0;
    for (const auto [site, q] : cluster.slice) x += std::cos(k_ * site) * q;
    wave_.add(meron::at_time_zero(cluster, beta_), x);
  }

  void configuration(const meron::Snapshot& snapshot, std::span<double> sums) {
    sums[0] = wave_.take(snapshot).second;
  }

  static void report(const meron::System& system, meron::Report& report) {
    report.add("density_wave", [V = system.volume()](meron::Averages mean) { return mean[0] / V; });
  }

 private:
  double k_;
  double beta_ = 0;
  meron::Moments wave_;
};

int main() {
  const auto ring = meron::hypercubic<1>({4});
  const meron::Hubbard model{.U = -1, .mu = 1};
  const meron::Settings settings{.beta = 1.5};

  meron::Simulator simulator(ring, model, settings, DensityWave(std::numbers::pi));
  std::cout << simulator.run({.sweeps = 100'000});

  // At k = π the wave is the staggered density.
  const auto exact = meron::exact(ring, model, settings, meron::StaggeredStructureFactor{});
  std::cout << "\nexact density_wave: " << exact["staggered_structure_factor"] << '\n';
  return 0;
}
