#include "observables.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <variant>

#include "meron/entanglement.hpp"
#include "meron/estimators/catalogue.hpp"
#include "meron/support/text_words.hpp"
#include "problems.hpp"

namespace driver {
namespace {

// Spaces and brackets part the vectors within a word, as in "0,0 pi,0" or "[[0, 0], [pi, 0]]".
meron::WaveVectors wave_vectors_of(const Arguments& arguments) {
  using meron::input::split;
  meron::WaveVectors waves{.path = arguments.has("wave-path")};
  const char* const name = meron::detail::option_name(waves);
  for (const std::string& word : arguments.words(name)) {
    const std::string compact = meron::input::replace_all(word, ", ", ",");
    for (const std::string_view vector : split(compact, " ()[]")) {
      if (vector.empty() || vector == ",") continue;
      std::vector<double>& point = waves.points.emplace_back();
      for (const std::string_view part : split(vector, ",")) {
        const std::optional<double> angle = angle_in(std::string(part));
        if (!angle) {
          meron::input::refuse(name, " = ", meron::input::excerpt(vector),
                               " is no wave vector; write one such as 0,1.571 or 2pi/3,-pi");
        }
        point.push_back(*angle);
      }
    }
  }
  if (waves.points.empty() && arguments.has(name)) {
    meron::input::refuse(name, " is empty; give it a value, or leave it out");
  }
  return waves;
}

// Terms bring an order of their own. Results of other models know the default by its absence.
std::optional<meron::OrderPattern> completed_order(const Arguments& arguments,
                                                   const std::vector<std::string>& measured,
                                                   std::optional<meron::OrderPattern> order,
                                                   Problem& problem) {
  const auto* terms = std::get_if<meron::TermModel>(&problem.model);
  if (!order && terms != nullptr &&
      std::ranges::any_of(measured, meron::NamedObservables::is_of_order)) {
    order = terms->favoured_order(problem.lattice);
  }
  if (order && !problem.notes.contains("order") &&
      (terms != nullptr || order != meron::OrderPattern{})) {
    problem.notes.set("order", order->name());
  }
  const auto of = arguments.text("order-of");
  if (!of) return order;
  order = order.value_or(meron::OrderPattern{});
  if (choose("order-of", *of, std::to_array<std::string_view>({"density", "spin"})) == 0)
    return order;
  problem.notes.set("order_of", *of);
  return order->of_spin();
}

}  // namespace

std::vector<std::string_view> observable_names() {
  std::vector<std::string_view> names = meron::NamedObservables::available();
  names.push_back(meron::RenyiEntropy::key);
  return names;
}

void add_observables(const Arguments& arguments, std::optional<meron::OrderPattern> order,
                     Problem& problem) {
  std::vector<std::string> names = arguments.items("measure");
  for (std::string& name : names) {
    std::ranges::replace(name, '-', '_');
    choose("measure", meron::NamedObservables::key_for(name), observable_names());
  }
  std::erase(names, meron::RenyiEntropy::key);  // see add_entropy
  const auto intervals = arguments.small_count("time-intervals", 1);
  const auto range = arguments.small_count("green-range", 1);
  order = completed_order(arguments, names, order, problem);
  const meron::WaveVectors waves = wave_vectors_of(arguments);
  problem.observables =
      std::make_shared<meron::NamedObservables>(names, intervals, range, order, waves);
  if (!names.empty()) problem.notes.set("measure", problem.observables->names());
  if (intervals) problem.notes.set("time_intervals", *intervals);
  if (range) problem.notes.set("green_range", *range);
  std::string named;  // as one text, since a list is printed with commas
  for (const std::string& word : arguments.words(meron::detail::option_name(waves))) {
    named.append(named.empty() ? "" : " ").append(word);
  }
  if (!named.empty()) problem.notes.set(waves.path ? "wave_path" : "wave_vectors", named);

  problem.own = arguments.own_observables;
  problem.table_bins = arguments.flag("table-bins");
  if (problem.table_bins) {
    if (names.empty() && !problem.own) {
      meron::input::refuse("table-bins has no table to keep them in; add one with --measure");
    }
    problem.notes.set("table_bins", true);
  }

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
    problem.observables =
        std::make_shared<meron::NamedObservables>(names, intervals, range, order, waves);
  }
}

}  // namespace driver
