/// @file
/// The average of results over realisations of disorder.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "meron/statistics/result.hpp"

namespace meron {
namespace detail {

/// The error that the chains alone give to the mean of `estimates`.
inline double sampling_error(std::span<const Estimate> estimates) {
  double squares = 0;
  for (const Estimate& estimate : estimates) squares += std::pow(estimate.error.value_or(0), 2);
  return std::sqrt(squares) / static_cast<double>(estimates.size());
}

/// The scatter of the means includes their sampling noise. With few of them it may come out below
/// that noise by chance, and then the noise is the error. τ is the mean of those known.
inline Estimate average(std::span<const Estimate> estimates) {
  const auto n = static_cast<double>(estimates.size());
  const double origin = estimates.front().mean.value_or(0);
  double shift = 0;
  double taus = 0;
  double timed = 0;
  bool all_errors = true;
  for (const Estimate& estimate : estimates) {
    if (!estimate.mean) return {};
    shift += (*estimate.mean - origin) / n;
    taus += estimate.tau.value_or(0);
    timed += estimate.tau ? 1 : 0;
    all_errors = all_errors && estimate.error;
  }
  double squares = 0;
  for (const Estimate& estimate : estimates) {
    squares += std::pow(estimate.mean.value_or(0) - origin - shift, 2);
  }
  const double scatter = n > 1 ? std::sqrt(squares / (n * (n - 1))) : 0;
  Estimate result{.mean = origin + shift};
  if (all_errors) result.error = std::max(scatter, sampling_error(estimates));
  if (timed > 0) result.tau = taus / timed;
  return result;
}

/// A sample reports no sign if it has no sign problem, and no winding round an axis that dilution
/// has cut. Anything else that is missing has no estimate.
inline Estimate estimate_if_missing(const std::string& name) {
  if (name == "average_sign") return {.mean = 1, .error = 0};
  if (name.starts_with("winding_squared_")) return {.mean = 0, .error = 0};
  return {};
}

inline bool has_average(std::span<const Result> results, const std::string& name) {
  return estimate_if_missing(name).mean ||
         std::ranges::all_of(results, [&](const Result& result) { return result.contains(name); });
}

/// An observable in each result.
inline std::vector<Estimate> estimates_of(std::span<const Result> results,
                                          const std::string& name) {
  std::vector<Estimate> estimates;
  for (const Result& result : results) {
    const Observable* observable = find_named(result.observables, name);
    estimates.push_back(observable != nullptr ? observable->estimate : estimate_if_missing(name));
  }
  return estimates;
}

inline void average_tables(std::span<const Result> results, Result& mean) {
  for (const Table& first : results.front().tables) {
    std::vector<const Table*> tables;
    for (const Result& result : results) {
      const Table* table = find_named(result.tables, first.name);
      if (table != nullptr && table->columns == first.columns) tables.push_back(table);
    }
    if (tables.size() < results.size()) {
      mean.warnings.push_back(first.name +
                              " is left out, as its rows differ between realizations; "
                              "run them one by one");
      continue;
    }
    Table& table = mean.tables.emplace_back(first);
    std::vector<Estimate> estimates(tables.size());
    for (std::size_t row = 0; row < table.values.size(); ++row) {
      for (std::size_t k = 0; k < tables.size(); ++k) estimates[k] = tables[k]->values.at(row);
      table.values[row] = average(estimates);
    }
  }
}

/// One example of each kind of warning, with the number of results that have it.
inline void count_warnings(std::span<const Result> results, Result& mean) {
  struct Kind {
    std::string name;  // the opening words
    std::string example;
    std::size_t count;
  };
  std::vector<Kind> kinds;
  for (const Result& result : results) {
    for (const std::string& warning : result.warnings) {
      const std::string opening = warning.substr(0, 18);
      if (find_named(kinds, opening) == nullptr) kinds.push_back({opening, warning, 0});
      for (Kind& kind : kinds) kind.count += kind.name == opening ? 1 : 0;
    }
  }
  for (const Kind& kind : kinds) {
    mean.warnings.push_back(
        concat("in ", kind.count, " of ", results.size(), " realizations: ", kind.example));
  }
}

}  // namespace detail

/// The disorder average of one result per realisation, with errors that include their scatter.
inline Result average_realizations(std::span<const Result> results) {
  if (results.empty()) detail::refuse("realizations = 0 is not allowed; give at least 1");
  Result mean;
  for (const Result& result : results) {
    for (const Observable& observable : result.observables) {
      const std::string& name = observable.name;
      if (mean.contains(name)) continue;
      mean.observables.push_back({name, detail::average(detail::estimates_of(results, name))});
      if (detail::has_average(results, name)) continue;
      mean.warnings.push_back(name + " has no average, as some realizations do not have it");
    }
  }
  detail::average_tables(results, mean);
  detail::count_warnings(results, mean);
  if (results.size() == 1) {
    mean.warnings.emplace_back(
        "this is one realization, so the errors leave out the scatter of the disorder; use more");
  } else if (results.size() < 8) {
    mean.warnings.push_back(
        detail::concat("the errors are rough, as ", results.size(),
                       " realizations hardly show their scatter; use at least 8"));
  }
  return mean;
}

}  // namespace meron
