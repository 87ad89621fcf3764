// Compares a simulation with exact diagonalisation, observable by observable and row by row.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "meron/exact.hpp"
#include "meron/simulator.hpp"
#include "support/agreement.hpp"

inline double largest_of(const meron::Table& table) {
  double largest = 0;
  for (const auto& value : table.values) largest = std::max(largest, std::abs(value.mean.value()));
  return largest;
}

// An error bar may be `precision` of the value, or of 1 for an observable and of the largest value
// for a row of a table.
inline void check_result(const meron::Result& result, const meron::Result& exact,
                         double precision) {
  REQUIRE(exact.observables.size() + exact.tables.size() > 0);
  for (const auto& [name, estimate] : exact.observables) {
    if (name == "average_sign" && !result.contains(name)) continue;
    const double expected = estimate.mean.value();
    check_agrees(result, name, expected, precision * std::max(1.0, std::abs(expected)));
  }
  REQUIRE(result.tables.size() == exact.tables.size());
  for (const meron::Table& table : exact.tables) {
    CAPTURE(table.name);
    const meron::Table& measured = result.table(table.name);
    REQUIRE(measured.columns == table.columns);
    const double largest = largest_of(table);
    for (std::size_t row = 0; row < table.values.size(); ++row) {
      CAPTURE(row);
      check_agrees(measured.values.at(row), table.values[row].mean.value(), precision * largest);
    }
  }
}

struct Effort {
  std::uint64_t sweeps = 100'000;
  double precision = 0.02;
  bool all_sweeps = false;  // for rare events, or if the caller has tighter bounds
};

// Whether the error bars are well within what check_result allows.
inline bool is_precise(const meron::Result& result, const meron::Result& exact, double precision) {
  bool precise = result.warnings.empty();
  const auto hold = [&](const meron::Estimate& estimate, double scale) {
    precise = precise && estimate.error.value_or(NAN) <= 0.7 * precision * scale;
  };
  for (const auto& [name, estimate] : exact.observables) {
    if (result.contains(name)) hold(result[name], std::max(1.0, std::abs(estimate.mean.value())));
  }
  for (const meron::Table& table : exact.tables) {
    for (const meron::Estimate& value : result.table(table.name).values)
      hold(value, largest_of(table));
  }
  return precise;
}

// The long tier runs all the sweeps. The default one stops once the error bars are small enough.
template <class Model, class... Estimators>
meron::Result check_against_exact(const meron::Graph& graph, const Model& model,
                                  const meron::Settings& settings, Effort effort,
                                  const Estimators&... estimators) {
  const meron::Lattice<> lattice(graph);
  const meron::Result exact = meron::exact(lattice, model, settings, estimators...);
  meron::Simulator simulator(lattice, model, settings, estimators...);
  const std::uint64_t step =
      effort.all_sweeps || is_long_tier() ? effort.sweeps : (effort.sweeps + 7) / 8;
  meron::Result result;
  do {
    result = simulator.run({.sweeps = step});
  } while (simulator.sweeps() < effort.sweeps && !is_precise(result, exact, effort.precision));
  check_result(result, exact, effort.precision);
  return result;
}
