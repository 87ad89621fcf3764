#include <variant>

#include "extra_estimators.hpp"
#include "meron/estimators/catalogue.hpp"
#include "meron/run/make_point.hpp"
#include "methods.hpp"

namespace driver {

double bytes_per_chain(const Problem& problem) {
  return std::visit(
      [&](const auto& model) {
        return meron::bytes_per_chain(problem.lattice, model, problem.settings);
      },
      problem.model);
}

std::vector<meron::ScanPoint> monte_carlo_points(const std::vector<Problem>& problems) {
  std::vector<meron::ScanPoint> points;
  for (const Problem& problem : problems) {
    const auto point_of = [&](const auto& model) {
      return meron::make_disordered_point(problem.lattice, model, problem.settings,
                                          problem.disorder, problem.observables->estimators(),
                                          extra_estimators(problem));
    };
    try {
      points.push_back(std::visit(point_of, problem.model));
    } catch (const meron::InputError& error) {
      refuse_problem(problem, error);
    }
    add_file_parameters(problem, points.back().parameters);
    points.back().notes = problem.notes;
  }
  return points;
}

}  // namespace driver
