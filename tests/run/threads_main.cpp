// A threaded, checkpointed scan for ThreadSanitizer. It fails if threads change a result.
// An argument gives the sweeps, for builds without optimisation.

#include <cstddef>
#include <iostream>
#include <string>
#include <vector>

#include "meron/estimators/correlations.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "meron/run.hpp"
#include "run/scratch_folder.hpp"

int main(int argc, char** argv) {
  const auto lattice = meron::hypercubic<2>({4, 2});
  const meron::Settings settings{.beta = 1, .warmup = 100};
  const std::vector<meron::ScanPoint> points{
      meron::make_point(lattice, meron::Hubbard{.U = -1, .mu = 1}, settings,
                        meron::DensityCorrelation{}),
      meron::make_disordered_point(lattice, meron::Hubbard{.mu = 1}, settings,
                                   {.width = 1, .realizations = 2}, meron::DensityCorrelation{}),
      meron::make_point(lattice, meron::Spinless{.V = 3}, settings)};
  meron::ScanOptions options{.sweeps = argc > 1 ? std::stoul(argv[1]) : 1300,
                             .chains = 2,
                             .target_error = {{"energy", 1e-6}},
                             .threads = 1};
  const meron::ScanResult alone = meron::run_scan(points, options);

  const ScratchFolder folder;
  const meron::StopSignals signals;
  options.threads = 4;
  options.checkpoint = folder.path();
  options.checkpoint_interval = 0.02;
  options.should_stop = [calls = 0]() mutable {
    return ++calls > 3 || meron::StopSignals::raised();
  };
  const meron::ScanResult stopped = meron::run_scan(points, options);
  options.should_stop = nullptr;
  const meron::ScanResult resumed = meron::run_scan(points, options);

  bool same = stopped.ending == meron::ScanResult::Ending::stopped;
  for (std::size_t p = 0; p < points.size(); ++p) {
    same = same && resumed.points[p].complete && resumed.points[p].result == alone.points[p].result;
  }
  std::cout << (same ? "threads and a restart changed nothing\n" : "the results differ\n");
  return same ? 0 : 1;
}
