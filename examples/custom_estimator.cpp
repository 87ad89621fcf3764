// An observable of one's own: the density structure factor at one wave vector. It is compared
// with its exact value, which is how to test any estimator.
#include <cmath>
#include <cstddef>
#include <iostream>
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

  void exact(meron::ExactReport<>& exact) const {
    const auto n = exact.solver().local_density();
    const auto nn = exact.solver().density_correlation();
    const double half = exact.system().layers / 2.0;
    double sum = 0;
    for (int i = 0; i < n.size(); ++i) {
      for (int j = 0; j < n.size(); ++j) {
        const double nu_nu = nn(i, j) - (half * (n[i] + n[j])) + (half * half);
        sum += std::cos(k_ * i) * std::cos(k_ * j) * nu_nu;
      }
    }
    exact.add("density_wave", sum / exact.system().volume());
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

  const DensityWave wave(std::numbers::pi / 2);
  const meron::Result result =
      meron::Simulator(ring, model, settings, wave).run({.sweeps = 50'000});
  const meron::Result exact = meron::exact(ring, model, settings, wave);
  const meron::Comparison comparison = compare(result, exact, {.precision = 0.01});
  std::cout << result << "exact density_wave: " << exact["density_wave"] << '\n' << comparison;
  return comparison ? 0 : 1;
}
