// Compares a simulation with exact diagonalisation, observable by observable and row by row.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "meron/exact.hpp"
#include "meron/simulator.hpp"
#include "support/agreement.hpp"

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
    double largest = 0;
    for (const auto& value : table.values)
      largest = std::max(largest, std::abs(value.mean.value()));
    for (std::size_t row = 0; row < table.values.size(); ++row) {
      CAPTURE(row);
      check_agrees(measured.values.at(row), table.values[row].mean.value(), precision * largest);
    }
  }
}

struct Effort {
  std::uint64_t sweeps = 100'000;
  double precision = 0.02;
};

template <class Model, class... Estimators>
meron::Result check_against_exact(const meron::Graph& graph, const Model& model,
                                  const meron::Settings& settings, Effort effort,
                                  const Estimators&... estimators) {
  const meron::Lattice<> lattice(graph);
  meron::Simulator simulator(lattice, model, settings, estimators...);
  meron::Result result = simulator.run({.sweeps = effort.sweeps});
  check_result(result, meron::exact(lattice, model, settings, estimators...), effort.precision);
  return result;
}
