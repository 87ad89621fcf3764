// MpiWorld on two ranks or more, in a program that starts and ends MPI itself.

#include <cstdint>
#include <iostream>
#include <stdexcept>
#include <string>

#include "meron/run/mpi.hpp"
#include "meron/run/scan.hpp"
#include "run/fake_chain.hpp"

int main() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  constexpr std::uint64_t endless = 1'000'000'000'000;
  FakeSource source;
  bool passed = true;
  const auto expect_failure = [&](meron::MpiWorld& world, meron::ScanOptions options,
                                  const std::string& opening) {
    options.communicator = &world;
    const meron::ScanResult scan = meron::run_scan({fake_point(source)}, options);
    if (world.rank() != 0) return;
    std::cout << "failure: '" << scan.failure << "'\n";
    passed = passed && scan.points.size() == 1 && scan.failure.starts_with(opening) &&
             scan.failure.empty() == opening.empty();
  };
  {
    meron::MpiWorld world;
    passed = world.ranks_per_node() == world.size();
    const auto throw_on_rank_1 = [&] {
      if (world.rank() == 1) throw std::runtime_error("no luck");
      return false;
    };
    expect_failure(world, {.sweeps = endless, .should_stop = throw_on_rank_1}, "rank 1 failed");
    if (world.rank() != 1) expect_failure(world, {.sweeps = endless}, "rank 1 ended");
  }
  meron::MpiWorld outliving;
  expect_failure(outliving, {.sweeps = 100}, "");
  MPI_Finalize();
  return passed ? 0 : 1;
}
