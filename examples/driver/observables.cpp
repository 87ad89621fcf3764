#include "observables.hpp"

#include <algorithm>
#include <string>
#include <variant>

#include "meron/estimators/catalogue.hpp"
#include "problems.hpp"

namespace driver {

std::vector<std::string_view> observable_names() { return meron::NamedObservables::available(); }

void add_observables(const Arguments& arguments, Problem& problem) {
  std::vector<std::string> names = arguments.items("measure");
  for (std::string& name : names) {
    std::ranges::replace(name, '-', '_');
    choose("measure", name, observable_names());
  }
  problem.time_intervals = arguments.small_count("time-intervals", 1);
  problem.observables = meron::NamedObservables(names, problem.time_intervals).names();
  if (!names.empty()) problem.notes.set("measure", problem.observables);
  if (problem.time_intervals) problem.notes.set("time_intervals", *problem.time_intervals);

  // The library leaves both out at h = 0, where a scan over the field needs them.
  const auto* hubbard = std::get_if<meron::Hubbard>(&problem.model);
  if (hubbard != nullptr && arguments.has("field")) {
    problem.notes.set("field", hubbard->field);
    problem.observables.emplace_back(meron::SpinMagnetization::key);
  }
}

}  // namespace driver
