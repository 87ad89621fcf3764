// A program for release 1.1.0. Never change it: every later release must build it as it is.
//
//   program FOLDER [more]
//
// It brings the checkpoints in the folder to 300 sweeps and prints their values. With release 1.1.0
// and an empty folder, that wrote tests/data/program_1_1. With `more` it then carries on, and fails
// unless the results are those of exact diagonalisation.

#include <cmath>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <iterator>
#include <meron/correlations.hpp>
#include <meron/exact.hpp>
#include <meron/meron.hpp>
#include <meron/run.hpp>
#include <string>
#include <vector>

struct EasyPlane {
  static constexpr bool fermionic = false;
  static constexpr int layers = 1;
  static std::vector<meron::Bond> bonds() {
    return {meron::horizontal_bond(0.3), meron::crossed_bond(0.2)};
  }
};

struct OwnSectors : meron::MeronSectors {
  using MeronSectors::MeronSectors;
};

inline void print(const meron::Result& result) {
  std::cout << std::setprecision(9);
  for (const auto& [name, estimate] : result.observables) {
    std::cout << name << ' ' << estimate.mean.value_or(NAN) << '\n';
  }
  for (const meron::Table& table : result.tables) {
    std::cout << table.name << ' ' << table.values.back().mean.value_or(NAN) << '\n';
  }
}

int main(int argc, char** argv) {
  if (argc < 2) return 2;
  const std::filesystem::path folder = argv[1];
  const auto ring = meron::hypercubic<1>({4});
  const meron::Settings settings{.beta = 1.5, .seed = 3};
  const meron::Hubbard hubbard{.U = -1, .mu = 1};
  const meron::BondList ising(false, {meron::frozen_alike_bond(2), meron::broken_bond(1)});
  const std::vector<std::string> names{"green_function", "compressibility"};
  const auto named = meron::NamedObservables(names, 4).estimators();

  const std::vector points{
      meron::make_point<meron::LoopTracer, OwnSectors>(ring, hubbard, settings, named),
      meron::make_point(ring, meron::Heisenberg{}, settings),
      meron::make_point(ring, ising, settings), meron::make_point(ring, EasyPlane{}, settings)};
  meron::ScanOptions options{.sweeps = 300, .chains = 1, .checkpoint = folder / "scan"};
  const meron::ScanResult stored = meron::run_scan(points, options);
  for (const meron::PointResult& point : stored.points) print(point.result);

  meron::Simulator simulator(ring, EasyPlane{}, settings);
  if (std::ifstream file{folder / "state", std::ios::binary}) {
    meron::Archive archive(std::string(std::istreambuf_iterator<char>(file), {}));
    archive(simulator);
  } else {
    simulator.run({.sweeps = 300});
    meron::Archive archive;
    archive(simulator);
    std::ofstream(folder / "state", std::ios::binary) << archive.bytes();
  }
  print(simulator.result());
  if (argc == 2) return 0;

  options.sweeps = 10'000;
  const meron::ScanResult scan = meron::run_scan(points, options);
  const meron::Result easy_plane = meron::exact(ring, EasyPlane{}, settings);
  const bool right =
      compare(scan.points[0].result, meron::exact(ring, hubbard, settings, named)) &&
      compare(scan.points[1].result, meron::exact(ring, meron::Heisenberg{}, settings)) &&
      compare(scan.points[2].result, meron::exact(ring, ising, settings)) &&
      compare(scan.points[3].result, easy_plane) &&
      compare(simulator.run({.sweeps = 10'000}), easy_plane);
  return right ? 0 : 1;
}
