#include "observables.hpp"

#include <algorithm>
#include <memory>
#include <optional>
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
    choose("measure", meron::NamedObservables::key_for(name), observable_names());
  }
  const auto intervals = arguments.small_count("time-intervals", 1);
  const auto range = arguments.small_count("green-range", 1);
  std::optional<meron::OrderPattern> order;
  if (const auto name = arguments.text("order")) order = meron::OrderPattern::named(*name);
  problem.observables = std::make_shared<meron::NamedObservables>(names, intervals, range, order);
  if (!names.empty()) problem.notes.set("measure", problem.observables->names());
  if (intervals) problem.notes.set("time_intervals", *intervals);
  if (range) problem.notes.set("green_range", *range);
  // Checkpoints know the default by its absence.
  if (order && order != meron::OrderPattern{})
    problem.notes.set("order", std::string(order->name()));

  // The library cannot tell this cap from its default, which it would raise.
  if (arguments.text("max-merons") == "2" &&
      std::ranges::count(names, meron::BinderRatio::key) > 0) {
    meron::input::refuse("max-merons = 2 would miss terms of binder_ratio, which needs 4; allow ",
                         "that many, or leave it out");
  }

  // The library leaves both out at h = 0, where a scan over the field needs them.
  const auto* hubbard = std::get_if<meron::Hubbard>(&problem.model);
  if (hubbard != nullptr && arguments.has("field")) {
    problem.notes.set("field", hubbard->field);
    names.emplace_back(meron::SpinMagnetization::key);
    problem.observables = std::make_shared<meron::NamedObservables>(names, intervals, range, order);
  }
}

}  // namespace driver
