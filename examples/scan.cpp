// A temperature scan on all cores, as the driver would run it. An argument names a checkpoint
// folder, from which a later call carries on.

#include <iostream>
#include <meron/meron.hpp>
#include <meron/run.hpp>
#include <vector>

int main(int argc, char** argv) {
  const auto lattice = meron::hypercubic<2>({4, 4});
  std::vector<meron::ScanPoint> points;
  for (const double beta : {0.5, 1.0, 2.0}) {
    points.push_back(meron::make_point(lattice, meron::Hubbard{.mu = 1}, {.beta = beta}));
  }

  const meron::StopSignals signals;
  const meron::ScanOptions options{.target_error = {{"pair_susceptibility", 0.01}},
                                   .checkpoint = argc > 1 ? argv[1] : "",
                                   .should_stop = meron::StopSignals::raised,
                                   .on_progress = meron::ProgressPrinter()};
  const meron::ScanResult scan = meron::run_scan(points, options);
  std::cout << scan;
  return scan.ending == meron::ScanResult::Ending::finished ? 0 : 1;
}
