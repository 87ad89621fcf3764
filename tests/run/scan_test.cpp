// The driver's tests cover signals, ranks and damaged files; these cover what only programs can do.

#include <algorithm>
#include <cmath>
#include <concepts>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>
#include <stdexcept>
#include <vector>

#include "meron/clusters/loop_tracer.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "meron/run.hpp"
#include "run/scratch_folder.hpp"
#include "support/catch.hpp"

namespace scan_test {
using namespace meron;

ScanPoint ring(double mu, const Settings& settings = {.beta = 1, .warmup = 50}) {
  return make_point(hypercubic<2>({4, 1}), Hubbard{.mu = mu}, settings);
}

TEST_CASE("every seed, point, realisation and chain has a stream of its own") {
  std::set<double> values;
  std::vector<ScanPoint> points;
  for (const std::uint64_t seed : {1U, 2U}) {
    // The chains of these two points would hardly differ if they shared their random numbers.
    for (const double mu : {0.0, 1e-9}) {
      points.push_back(make_disordered_point(hypercubic<2>({4, 1}), Hubbard{.mu = mu},
                                             {.beta = 1, .seed = seed, .warmup = 0},
                                             {.width = 1e-9, .realizations = 2}));
    }
  }
  for (const PointResult& point : run_scan(points, {.sweeps = 300, .chains = 2}).points) {
    for (const Realization& sample : point.samples) {
      for (const Binning& chain : sample.chains) {
        values.insert(std::round(
            1e6 * analyse(sample.report, {&chain, 1})["pair_susceptibility"].mean.value()));
      }
    }
  }
  CHECK(values.size() == 16);
}

TEST_CASE("a scan refuses bad options before any work") {
  const std::vector points{ring(1)};
  CHECK_THROWS_WITH(run_scan(points, {.sweeps = 0}), Contains("sweeps = 0"));
  CHECK_THROWS_WITH(run_scan(points, {.chains = 0}), Contains("chains = 0"));
  CHECK_THROWS_WITH(run_scan(points, {.max_time = NAN}), Contains("max-time = nan"));
  CHECK_THROWS_WITH(run_scan(points, {.target_error = {{"enrgy"}}}),
                    Contains("choose from energy"));
  CHECK_THROWS_WITH(run_scan(points, {.chains = 4'000'000'000}), Contains("max-total-memory"));
  CHECK_THROWS_WITH(run_scan({ring(0), ring(-0.0)}), Contains("twice"));
  CHECK_THROWS_AS(run_scan({ScanPoint{}}), InputError);
  CHECK_THROWS_WITH(ring(0, {.beta = 1e12}), Contains("max-memory"));
  CHECK(run_scan({}).points.empty());
}

TEST_CASE("a chain that fails ends the scan, which keeps what it has") {
  std::vector points{ring(1), ring(2)};
  points[1].make_chain = [make = points[1].make_chain](Defaults defaults, std::uint32_t k,
                                                       std::uint64_t stream) {
    if (stream != 0) throw std::runtime_error("broken estimator");
    return make(defaults, k, stream);
  };
  const ScanResult scan = run_scan(points, {.sweeps = 300, .chains = 1, .threads = 1});
  CHECK(scan.ending == ScanResult::Ending::failed);
  CHECK(scan.failure == "broken estimator");
  CHECK(scan.points[0].complete);
  CHECK(scan.points[0].result["energy"].error > 0);
  CHECK_FALSE(scan.points[1].complete);
  CHECK(scan.points[1].result.warnings.back() == "broken estimator");
}

// Own parts that count their use.
template <class Sum>
struct CountedTracer : LoopTracer<Sum> {
  using LoopTracer<Sum>::LoopTracer;
  static inline int insertions = 0;
  VertexId insert(const Gap& gap) {
    ++insertions;
    return LoopTracer<Sum>::insert(gap);
  }
};
struct CountedSectors : MeronSectors {
  using MeronSectors::MeronSectors;
  static inline int tunings = 0;
  void tune(std::uint64_t step, double weight) {
    ++tunings;
    MeronSectors::tune(step, weight);
  }
};

TEST_CASE("a point takes the Simulator's loop index and meron counter") {
  const auto lattice = hypercubic<2>({4, 1});
  const Settings settings{.beta = 1, .warmup = 50};
  const ScanOptions options{.sweeps = 100, .chains = 1};
  const ScanPoint point = make_point<CountedTracer, CountedSectors>(lattice, Hubbard{}, settings);
  const ScanPoint spelled_out = make_point<Lattice<2>, Hubbard>(lattice, {}, settings);
  CHECK(run_scan({point}, options).points[0].result ==
        run_scan({spelled_out}, options).points[0].result);
  CHECK(CountedTracer<LoopSum<false>>::insertions > 100);
  CHECK(CountedSectors::tunings == 49);
  CHECK(point.make_chain(Defaults::release_1_0, 0, 0)->system().settings.defaults ==
        Defaults::release_1_0);
}

TEST_CASE("a bond set is known by its weights") {
  const auto key = [](double V) {
    return describe(hypercubic<1>({4}), BondList(bond_set(Spinless{V})), {.beta = 1})["bonds"]
        .text();
  };
  CHECK(key(3) == key(3));
  CHECK(key(3) != key(3.5));
}

TEST_CASE("disorder is uniform within its width, and the same for one seed and index") {
  const auto lattice = hypercubic<2>({64, 64});
  const auto draw = [&](std::uint64_t seed, std::uint32_t index) {
    return realize(lattice, Hubbard{.mu = 1}, {.width = 2}, seed, index).second.site_mu;
  };
  const std::vector<double> mu = draw(1, 0);
  double variance = 0;
  for (const double value : mu) variance += (value - 1) * (value - 1) / 4096;
  CHECK(variance == Approx(4.0 / 3).margin(0.08));
  CHECK(std::ranges::min(mu) == Approx(-1).margin(0.02));
  CHECK(std::ranges::max(mu) == Approx(3).margin(0.02));
  CHECK(mu == draw(1, 0));
  CHECK(mu != draw(1, 1));
  CHECK(mu != draw(2, 0));
  CHECK_THROWS_WITH(realize(lattice, Heisenberg{}, {.width = 1}, 1, 0),
                    Contains("chemical potential"));
}

TEST_CASE("every changed byte and every cut of a checkpoint file is noticed") {
  const ScratchFolder folder;
  const detail::Checkpoint checkpoint(folder.path());
  std::vector<double> data{1, 2.5};
  checkpoint.save("a", data);
  const auto path = std::filesystem::path(folder.path()) / "a";
  std::ostringstream stored;
  stored << std::ifstream(path, std::ios::binary).rdbuf();
  const std::string whole = stored.str();
  CHECK(whole.starts_with(std::string("meronchk\1\0\0\0", 12)));
  const auto refuses = [&](const std::string& bytes) {
    std::ofstream(path, std::ios::binary) << bytes;
    REQUIRE_THROWS_WITH(checkpoint.load("a", data), Contains("damaged"));
  };
  for (std::size_t k = 0; k < whole.size(); ++k) {
    std::string changed = whole;
    changed[k] ^= 4;
    refuses(changed);
    refuses(whole.substr(0, k));
  }
  refuses(whole + '\0');
  CHECK_THROWS_WITH(detail::Checkpoint(folder.path()), Contains("in use"));
}

TEST_CASE("a saved state with a bond on one site is refused by the samplers of loops") {
  const auto chain = ring(1).make_chain(Defaults::current, 0, 0);
  for (int sweep = 0; sweep < 20; ++sweep) chain->step();
  const std::string whole = detail::saved(*chain);
  int refusals = 0;
  for (std::size_t k = 0; k < whole.size(); ++k) {
    if (whole[k] != 1) continue;  // among these is each bond's "on a link"
    std::string changed = whole;
    changed[k] = 0;
    try {
      detail::restore(*chain, changed);
    } catch (const InputError& error) {
      refusals += std::string(error.what()).find("not on a link") != std::string::npos ? 1 : 0;
    }
  }
  CHECK(refusals > 0);
}

TEST_CASE("progress is a bar on a terminal and rare lines in a log") {
  const auto printed = [](bool terminal) {
    std::ostringstream out;
    ProgressPrinter print(out, terminal);
    for (int second = 1; second <= 50; ++second) {
      print({.fraction = second / 200.0,
             .seconds = 1.0 * second,
             .seconds_left = 200 - second,
             .points = 1});
    }
    return out.str();
  };
  CHECK(printed(false) ==
        "meron: 5% after 10 s, 3 min left\n"
        "meron: 10% after 20 s, 3 min left\n"
        "meron: 20% after 40 s, 3 min left\n");
  CHECK_THAT(printed(true), Contains("\r[######..................] 25% after 50 s, 2 min left"));
}

}  // namespace scan_test
