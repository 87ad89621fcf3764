// The figure of merit, CPU time to a given error, for the cases of docs/performance.md.
//
//   meron-benchmark CASE [SECONDS [SEEDS]]
//
// Each seed is measured for SECONDS of CPU time after its warm-up. One process runs one case, so
// that its peak memory is that case's.

#include <sys/resource.h>

#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <exception>
#include <functional>
#include <iomanip>
#include <iostream>
#include <map>
#include <meron/meron.hpp>
#include <meron/run.hpp>
#include <string>
#include <vector>

#include "../cookbook.hpp"

namespace {

struct Effort {
  double seconds = 10;
  std::uint64_t seeds = 3;
};

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

double peak_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return static_cast<double>(usage.ru_maxrss);
#else
  return 1024 * static_cast<double>(usage.ru_maxrss);
#endif
}

template <class Model, class... Extra>
void measure(const std::function<meron::Lattice<>()>& make_lattice, const Model& model,
             meron::Settings settings, const std::vector<std::string>& observables, Effort effort,
             const Extra&... extra) {
  const double bytes_before = peak_bytes();
  const auto lattice = make_lattice();
  const auto seeds = static_cast<double>(effort.seeds);
  std::map<std::string, double> mean;
  std::map<std::string, double> merit;  // (error/mean)² × seconds
  double seconds_per_sweep = 0;
  double bonds = 0;
  for (settings.seed = 1; settings.seed <= effort.seeds; ++settings.seed) {
    meron::Simulator simulator(lattice, model, settings, extra...);
    while (!simulator.warm()) simulator.step();
    const double start = cpu_seconds();
    while (cpu_seconds() - start < effort.seconds) simulator.step();
    const double seconds = cpu_seconds() - start;
    const meron::Result result = simulator.result();
    for (const std::string& name : observables) {
      const double value = result[name].mean.value_or(NAN);
      mean[name] += value / seeds;
      merit[name] += std::pow(result[name].error.value_or(NAN) / value, 2) * seconds / seeds;
    }
    seconds_per_sweep += seconds / static_cast<double>(simulator.sweeps()) / seeds;
    bonds += static_cast<double>(simulator.worldlines().bonds()) / seeds;
  }
  std::cout << std::setprecision(4) << std::lround(bonds) << " bonds, "
            << 1e9 * seconds_per_sweep / bonds << " ns per bond and sweep, peak memory "
            << peak_bytes() / 1e6 << " MB, " << (peak_bytes() - bytes_before) / bonds
            << " bytes per bond\n";
  for (const std::string& name : observables) {
    std::cout << name << " = " << mean[name] << ": " << 1e4 * merit[name] << " CPU seconds to 1%\n";
  }
}

// The same scan by the clock, on one thread and on two.
void measure_threads(Effort effort) {
  const std::vector points{
      meron::make_point(meron::hypercubic<2>({16, 16}), meron::Hubbard{.mu = 1}, {.beta = 1.9})};
  const auto seconds = [&](std::uint32_t threads) {
    const auto start = std::chrono::steady_clock::now();
    const auto sweeps = static_cast<std::uint64_t>(200 * effort.seconds) + 1;
    meron::run_scan(points, {.sweeps = sweeps, .threads = threads});
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  const double one = seconds(1);
  const double two = seconds(2);
  std::cout << one << " s on one thread, " << two << " s on two: " << one / two << " times\n";
}

meron::Hubbard disordered(int extent) {
  meron::Hubbard model;
  meron::Random random;
  for (int site = 0; site < extent * extent; ++site) model.site_mu.push_back(2 * random.uniform());
  return model;
}

std::map<std::string, std::function<void(Effort)>> all_cases() {
  std::map<std::string, std::function<void(Effort)>> cases{{"threads", measure_threads}};
  const auto add = [&](const std::string& name, int extent, const auto& model,
                       const meron::Settings& settings, const std::vector<std::string>& names) {
    cases[name + "-" + std::to_string(extent)] = [=](Effort effort) {
      measure([=] { return meron::hypercubic({extent, extent}); }, model, settings, names, effort);
    };
  };
  const std::vector<std::string> pairs{"energy", "pair_susceptibility", "scaled_stiffness"};
  const meron::Hubbard hubbard{.mu = 1};
  // These equilibrate within 20 sweeps, and the warm-up is not timed.
  for (const int extent : {32, 64, 128, 256}) {
    add("hubbard", extent, hubbard, {.beta = 1.9, .warmup = 40}, pairs);
    add("hubbard-cold", extent, hubbard, {.beta = 5, .warmup = 40}, pairs);
  }
  add("hubbard-disorder", 32, disordered(32), {.beta = 1.9}, pairs);
  // The sample of the driver's --disorder 3 --seed 1.
  const auto rough = meron::realize(meron::hypercubic<2>({32, 32}), hubbard, {.width = 3}, 1, 0);
  add("hubbard-strong-disorder", 32, rough.second, {.beta = 4}, pairs);
  add("hubbard-paper", 32, hubbard,
      {.beta = 1.9, .method = meron::Method::bridge, .time_steps = 19}, pairs);
  add("heisenberg-field", 16, meron::Heisenberg{.field = 1}, {.beta = 8},
      {"energy", "magnetization"});
  add("heisenberg", 32, meron::Heisenberg{}, {.beta = 8},
      {"energy", "uniform_susceptibility", "transverse_staggered_susceptibility"});
  const std::vector<std::string> order{"energy", "staggered_susceptibility"};
  for (const int extent : {16, 32, 64})
    add("spinless", extent, meron::Spinless{}, {.beta = 4}, order);
  for (const int extent : {64, 128, 256}) {
    add("spinless-hot", extent, meron::Spinless{}, {.beta = 1}, order);
  }
  add("spinless-v2.2", 16, meron::Spinless{.V = 2.2}, {.beta = 4}, order);
  add("spinless-v3", 16, meron::Spinless{.V = 3}, {.beta = 4}, order);
  add("spinless-v3-hot", 64, meron::Spinless{.V = 3}, {.beta = 0.58}, order);
  cases["spinless-cubic-flux-16"] = [=](Effort effort) {
    const auto cube = [] { return meron::hypercubic({16, 16, 16}, {.pi_flux = true}); };
    measure(cube, meron::Spinless{}, {.beta = 0.49}, order, effort);
  };
  add("flavours", 16, meron::Flavours{.mu = 2.5}, {.beta = 0.6}, order);

  // Users' models. Without "user-", the same name is the same model built in.
  add("xy-field", 16, cookbook::XxzInField{.field = 1}, {.beta = 8}, {"energy", "magnetization"});
  add("ising", 32, cookbook::TransverseIsing{3.044}, {.beta = 8, .warmup = 200},
      {"energy", "uniform_susceptibility"});
  add("xy", 32, cookbook::XxzInField{}, {.beta = 1 / 0.343}, {"energy", "scaled_stiffness"});
  cases["xxz-32"] = [](Effort effort) {
    measure([] { return meron::hypercubic({32, 32}); }, cookbook::XxzInField{.delta = 2},
            {.beta = 1 / 1.05}, {"energy", "binder_ratio"}, effort, meron::BinderRatio{});
  };
  add("user-hubbard-cold", 32, cookbook::PaperModel{.mu = 1}, {.beta = 5, .warmup = 40}, pairs);
  add("user-heisenberg-field", 16, cookbook::XxzInField{1, 1}, {.beta = 8}, {"magnetization"});
  add("user-spinless", 16, cookbook::StaggeredFermions{}, {.beta = 4}, order);
  add("user-flavours", 16, cookbook::FourFlavours{.mu = 2.5}, {.beta = 0.6}, order);
  return cases;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const auto cases = all_cases();
  Effort effort;
  if (words.size() > 1) effort.seconds = std::strtod(words[1].c_str(), nullptr);
  if (words.size() > 2) effort.seeds = std::strtoull(words[2].c_str(), nullptr, 10);
  if (words.empty() || !cases.contains(words[0]) || !(effort.seconds > 0) || effort.seeds == 0) {
    std::cerr
        << "usage: meron-benchmark CASE [SECONDS [SEEDS]], with positive numbers and one of\n";
    for (const auto& entry : cases) std::cerr << "  " << entry.first << '\n';
    return 2;
  }
  cases.at(words[0])(effort);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
