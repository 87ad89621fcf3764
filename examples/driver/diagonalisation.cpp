#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <ctime>
#include <functional>
#include <numeric>
#include <string>
#include <type_traits>
#include <variant>

#include "meron/exact.hpp"
#include "meron/run/describe.hpp"
#include "meron/statistics/realizations.hpp"
#include "methods.hpp"

namespace driver {
namespace {

template <class Model>
meron::Result solve_sample(const Problem& problem, const meron::Lattice<>& lattice,
                           const Model& model) {
  const auto extras =
      meron::NamedObservables(problem.observables, problem.time_intervals).estimators();
  if constexpr (std::is_same_v<Model, meron::Hubbard>) {
    if (problem.standard_hubbard) {
      return meron::exact(lattice, meron::StandardHubbard{.U = model.U, .mu = model.mu},
                          problem.settings, extras);
    }
  }
  return meron::exact(lattice, model, problem.settings, extras);
}

template <class Model>
meron::PointResult solve_point(const Problem& problem, const Model& model) {
  const std::clock_t start = std::clock();
  const meron::Disorder& disorder = problem.disorder;
  std::vector<meron::Result> results;
  for (std::uint32_t k = 0; k < (disorder.any() ? disorder.realizations : 1); ++k) {
    const auto sample = meron::realize(problem.lattice, model, disorder, problem.settings.seed, k);
    results.push_back(solve_sample(problem, sample.first, sample.second));
  }
  meron::PointResult point{
      .parameters = meron::describe(problem.lattice, model, problem.settings, disorder),
      .result = disorder.any() ? meron::average_realizations(results) : results.front(),
      .cpu_seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC};
  point.parameters.set_all(problem.notes);
  point.parameters.set("method", std::string("exact"));
  if (disorder.any()) {
    point.parameters.set("realizations", std::uint64_t{disorder.realizations});
    point.parameters.set("seed", problem.settings.seed);
  }
  return point;
}

}  // namespace

meron::ScanResult solve_exactly(const std::vector<Problem>& problems) {
  // The largest go first, so that one beyond the solver's limit is refused before any work.
  std::vector<std::size_t> order(problems.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::ranges::sort(order, std::greater{},
                    [&](std::size_t k) { return problems[k].lattice.sites(); });
  meron::ScanResult scan{.points = std::vector<meron::PointResult>(problems.size())};
  for (const std::size_t k : order) {
    const Problem& problem = problems[k];
    try {
      scan.points[k] =
          std::visit([&](const auto& model) { return solve_point(problem, model); }, problem.model);
    } catch (const meron::InputError& error) {
      refuse_problem(problem, error);
    }
  }
  return scan;
}

}  // namespace driver
