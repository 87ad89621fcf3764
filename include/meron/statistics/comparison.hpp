/// @file
/// Whether a simulation agrees with exact values.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ostream>
#include <string>
#include <vector>

#include "meron/statistics/result.hpp"

namespace meron {

struct ComparisonOptions {
  double deviations = 4.5;  ///< The most standard errors by which a value may be off.
  /// The largest error bar that still tests something, as a share of the exact value or of 1,
  /// whichever is larger.
  double precision = 0.05;
};

/// It converts to true if it compared something, and all of it agrees.
struct Comparison {
  std::size_t values = 0;               ///< How many were compared.
  double largest_deviation = 0;         ///< In standard errors.
  std::vector<std::string> failures{};  ///< One line for each value that is off or too noisy.

  explicit operator bool() const { return values > 0 && failures.empty(); }
};

inline std::ostream& operator<<(std::ostream& out, const Comparison& comparison) {
  for (const std::string& failure : comparison.failures) out << failure << '\n';
  return out << detail::concat(comparison.values - comparison.failures.size(), " of ",
                               comparison.values, " values agree; the largest deviation is ",
                               detail::with_digits(comparison.largest_deviation, 2), " errors\n");
}

/// Compares all observables, and all rows of tables, that both results have.
/// @throws InputError if two tables of one name have different rows.
inline Comparison compare(const Result& simulated, const Result& exact,
                          const ComparisonOptions& options = {}) {
  Comparison comparison;
  const auto add = [&](const std::string& name, const Estimate& estimate, const Estimate& truth) {
    ++comparison.values;
    const double expected = truth.mean.value_or(NAN);
    const double mean = estimate.mean.value_or(NAN);
    const double scale = std::max(1.0, std::abs(expected));
    const double error = std::hypot(estimate.error.value_or(NAN), truth.error.value_or(0));
    const double deviation = std::abs(mean - expected) / (error + (1e-9 * scale));  // rounding
    comparison.largest_deviation = std::max(comparison.largest_deviation, deviation);
    const bool agrees = deviation <= options.deviations;
    if (agrees && error <= options.precision * scale) return;
    comparison.failures.push_back(
        detail::concat(name, " = ", mean, " +- ", error,
                       agrees ? " is too noisy to test " : " differs from ", expected));
  };
  for (const auto& [name, truth] : exact.observables) {
    if (const Observable* own = detail::find_named(simulated.observables, name)) {
      add(name, own->estimate, truth);
    }
  }
  for (const Table& table : exact.tables) {
    const Table* own = detail::find_named(simulated.tables, table.name);
    if (own == nullptr) continue;
    if (own->columns != table.columns) {
      detail::refuse("the tables '", table.name, "' have different rows; compare results for one ",
                     "lattice and the same estimators");
    }
    for (std::size_t row = 0; row < table.values.size(); ++row) {
      add(detail::concat(table.name, "[", row, "]"), own->values.at(row), table.values[row]);
    }
  }
  return comparison;
}

}  // namespace meron
