#include <cstdint>
#include <string>
#include <type_traits>
#include <variant>

#include "extra_estimators.hpp"
#include "meron/exact.hpp"
#include "meron/run/describe.hpp"
#include "methods.hpp"

namespace driver {
namespace {

template <class Model>
meron::Result solve_sample(const Problem& problem, const meron::Lattice<>& lattice,
                           const Model& model) {
  const auto extras = problem.observables->estimators();
  if constexpr (std::is_same_v<Model, meron::Hubbard>) {
    if (problem.standard_hubbard) {
      return meron::exact(lattice, meron::StandardHubbard{.U = model.U, .mu = model.mu},
                          problem.settings, extras, extra_estimators(problem));
    }
  }
  return meron::exact(lattice, model, problem.settings, extras, extra_estimators(problem));
}

}  // namespace

meron::Parameters exact_parameters(const Problem& problem) {
  const meron::Disorder& disorder = problem.disorder;
  meron::Parameters parameters = std::visit(
      [&](const auto& model) {
        return meron::describe(problem.lattice, model, problem.settings, disorder);
      },
      problem.model);
  parameters = meron::detail::at_density(parameters, problem.density);
  add_file_parameters(problem, parameters);
  parameters.set_all(problem.notes);
  parameters.set("method", std::string("exact"));
  if (disorder.any()) {
    parameters.set("realizations", std::uint64_t{disorder.realizations});
    parameters.set("seed", problem.settings.seed);
  }
  return parameters;
}

meron::Result exact_result(const Problem& problem, std::uint32_t realization) {
  const auto solve = [&](const auto& model) {
    const auto sample = meron::realize(problem.lattice, model, problem.disorder,
                                       problem.settings.seed, realization);
    return solve_sample(problem, sample.first, sample.second);
  };
  return std::visit(solve, problem.model);
}

}  // namespace driver
